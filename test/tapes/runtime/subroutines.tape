# Pathnames, numbers, times and status codes.
+ try.pl1
: try: procedure;
: %include io_entries;
: %include file_entries;
: %include conversion_entries;
: %include cu_entries;
: dcl (text, suffix) char (*), time fixed bin (71), value fixed bin (35);
: dcl dir char (168), name char (32), code fixed bin (35);
: dcl count fixed bin, result_ptr pointer, room fixed bin (21), result char (room) varying based (result_ptr);
: path: entry (text, suffix);
:      call expand_pathname_$add_suffix (text, suffix, dir, name, code);
:      if code = 0 then call ioa_ ("^a <^a>", dir, name);
:      else call com_err_ (code, "path");
:      return;
: number: entry (text);
:      call ioa_ ("^d ^d", cv_dec_check_ (text, code), code);
:      return;
: date: entry (time);
:      call date_time_ (time, name);
:      call ioa_ ("^a", name);
:      return;
: message: entry (value);
:      call com_err_ (value, "message");
:      return;
: arity: entry options (variable);
:      call cu_$af_return_arg (count, result_ptr, room, code);
:      if code = 0 then result = substr ("0123", count + 1, 1);
:      else call com_err_ (code, "arity", "^d", count);
: end try;
! pl1 try
! try$path (> >a >a>b a <b a<b >a<) ""
| > <>
| > <a>
| >a <b>
| >user_dir_dir>Guest.MAC <a>
| >user_dir_dir <b>
| >user_dir_dir>Guest.MAC <b>
| > <>
! try$path (>a> >>a <>a <<< 123456789012345678901234567890123) ""
| path: Bad syntax in pathname.
| path: Bad syntax in pathname.
| path: Bad syntax in pathname.
| path: The pathname goes above the root.
| path: The entry name is longer than 32 characters.
! try$path >(a a.pl1 apl1 12345678901234567890123456789) pl1
| > <a.pl1>
| > <a.pl1>
| > <apl1.pl1>
| path: The entry name is longer than 32 characters.

! try$number (" 12 " +7 -34359738368 34359738368 1x - "")
| 12 0
| 7 0
| -34359738368 0
| 0 11
| 0 2
| 0 1
| 0 0

# The start of 1901, the leap day of 2000, and the day after 28 February 2100.
! try$date (0 3129280230000000 6284995200000000)
| 01/01/01  0000.0 gmt Tue
| 02/29/00  1230.5 gmt Tue
| 03/01/00  0000.0 gmt Mon

! try$message (5 -1)
| message: Code 5.
| message: Code -1.

! string [try$arity] [try$arity a b]; try$arity a
| 0 2
| arity: Not called as an active function. 1
