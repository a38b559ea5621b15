# More segments than memory holds: each is evicted, comes back and grows with nothing lost.
+ hog.pl1
: hog: procedure;
: %include hcs_process;
: dcl ioa_ entry options (variable);
: dcl segments (80) pointer;
: dcl words (0:261119) fixed bin (35) based;
: dcl (i, wrong) fixed bin;
: dcl code fixed bin (35);
:      do i = 1 to 80;
:           call hcs_$get_temp_segment (segments (i), code);
:           segments (i) -> words (5) = i;
:           segments (i) -> words (261119) = -i;
:      end;
:      wrong = 0;
:      do i = 1 to 80;
:           if segments (i) -> words (5) ^= i | segments (i) -> words (261119) ^= -i
:                | segments (i) -> words (100000) ^= 0 then wrong = wrong + 1;
:           call hcs_$release_temp_segment (segments (i), code);
:      end;
:      call ioa_ ("^d wrong", wrong);
:      call hcs_$get_temp_segment (segments (1), code);
:      i = 1;
:      segments (1) -> words (261119 + i) = 1;
: end hog;
! pl1 hog; hog
| 0 wrong
~ out_of_bounds at hog

# Segment numbers run out with a code, and come back.
+ greedy.pl1
: greedy: procedure;
: %include hcs_process;
: dcl (ioa_, com_err_) entry options (variable);
: dcl segments (4096) pointer;
: dcl (i, taken) fixed bin;
: dcl (code, failure) fixed bin (35);
:      call hcs_$get_temp_segment (segments (1), failure);
:      call hcs_$release_temp_segment (segments (1), failure);
:      do taken = 0 by 1 while (failure = 0);
:           call hcs_$get_temp_segment (segments (taken + 1), failure);
:      end;
:      do i = 1 to taken - 1;
:           call hcs_$release_temp_segment (segments (i), code);
:      end;
:      call com_err_ (failure, "greedy", "^[enough^;too few^]", taken > 3000);
: end greedy;
! pl1 greedy; greedy; greedy
~ ^greedy: .*enough$
~ ^greedy: .*enough$

# More directories than there are numbers for them.
! create_dir (a b c d e f g h i j k l m n o)(a b c d e f g h i j k l m n o)
! create (a b c d e f g h i j k l m n o)(a b c d e f g h i j k l m n o)>x
! string [exists (aa gh oo)>x]
| true true true
