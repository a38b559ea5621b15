# A program that is compiled again is the one that runs next, as a command and through a snapped link.
+ part.pl1
: part: procedure;
: dcl ioa_ entry options (variable);
:      call ioa_ ("first");
: end part;
+ whole.pl1
: whole: procedure;
: dcl part entry;
:      call part;
: end whole;
! pl1 (part whole); part; whole
| first
| first
+ part.pl1
: part: procedure;
: dcl ioa_ entry options (variable);
: dcl (cleanup, pause) condition;
:      on cleanup call ioa_ ("second is abandoned");
:      call ioa_ ("second");
:      signal pause;
:      call ioa_ ("second goes on");
: end part;
! pl1 part; whole
| second
~ pause at part\$part
! whole
| second
~ pause at part\$part

# Frames of the old program finish in the old program.
+ part.pl1
: part: procedure;
: dcl ioa_ entry options (variable);
:      call ioa_ ("third");
: end part;
! pl1 part; whole
| third
! start
| second goes on
! release
| second is abandoned

# The name moves to a program compiled in another directory.
+ other>part.pl1
: part: procedure;
: dcl ioa_ entry options (variable);
:      call ioa_ ("fourth");
: end part;
! cwd other; pl1 part; part; cwd
| fourth

# A failed compilation keeps the object segment, and its access and names outlast a good one.
+ part.pl1
: part: procedure;
:      oops;
: end part;
! pl1 part
...
~ ^pl1:
! >user_dir_dir>Guest.MAC>part
| third
! add_name whole alias; set_acl whole r Other.Project; pl1 whole; exists alias; list_acl whole
| true
...
~ Other\.Project
...

# A deleted program is not found.
! delete other>part part; part
| shell: Segment not found. part
! whole
~ linkage_error at whole\$whole.*Segment not found\. part
