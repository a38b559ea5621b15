# The small subroutines that most Multics programs call.
+ try.pl1
: try: procedure;
: %include io_entries;
: %include file_entries;
: %include conversion_entries;
: %include cu_entries;
: dcl text char (*), code fixed bin (35), segments (0:2) pointer, word fixed bin (35) based;
: dcl sys_info$max_seg_size fixed bin (35) external static;
: numbers: entry (text);
:      call ioa_ ("^d ^d ^d ^d", cv_dec_ (text), cv_oct_ (text), cv_oct_check_ (text, code), code);
:      return;
: line: entry (text);
:      call cu_$cp (addr (text), length (text), code);
:      call ioa_ ("^[ran^;abandoned^]", code = 0);
:      return;
: scratch: entry;
:      call get_temp_segments_ ("try", segments, code);
:      addwordno (segments (2), sys_info$max_seg_size - 1) -> word = 7;
:      call ioa_ ("^d ^d ^b", code, sys_info$max_seg_size, segments (0) ^= segments (1) & segments (1) ^= segments (2));
:      call release_temp_segments_ ("try", segments, code);
:      call ioa_ ("^d ^b", code, segments (0) = null () & segments (2) = null ());
: end try;
! pl1 try
! try$numbers (17 -17 19 777777777777 1000000000000)
| 17 15 15 0
| -17 -15 -15 0
| 19 0 0 2
| 0 -1 -1 0
| 0 0 0 13
! try$line "string (a b); try$line `string inner'"
| a
| b
| inner
| ran
| ran
! try$line nosuch
| shell: Segment not found. nosuch
| abandoned
! try$scratch
| 0 261120 1
| 0 1
