+ lib>x
: text
+ lib>m.ec
: string macro
! where where; string known; option search
| >system_library>where
| known
| off

# -long shows the standard rules too.
! where string -long
| direct ({cdir} {wdir} {ldir});
|   no string in >user_dir_dir>Guest.MAC
|   found string in >system_library
| >system_library>string
! where; where a b; where a -ring 8; where a -caller; where a -bogus; smname
~ ^where: Expected argument missing\. Usage
~ ^where: Too many arguments
| where: Unrecognizable ring number. 8
| where: Expected argument missing. After -caller
| where: Unknown control argument. -bogus
~ ^smname:

# A malformed statement fails only when it is reached, and spoils no other.
+ r1
: name y (direct (a (b)); call /open);
: name z direct (lib;
: name w direct lib);
: c a comment with :) and ( in it;
: direct lib;
! option search r1; where (x y z w)
| >user_dir_dir>Guest.MAC>lib>x
| search: The parentheses do not form a list. direct (a (b))
| where: Segment not found. y
| search: The parentheses do not form a list. direct (lib
| where: Segment not found. z
| search: The parentheses do not form a list. direct lib)
| where: Segment not found. w

# A comment does not stand between a failure and its error statement.
+ r2
: name x (getmatch; c a remark; error direct lib);
! option go_ahead on; option search r2; where x; option go_ahead off
| search: No matching name has been found. getmatch
| >user_dir_dir>Guest.MAC>lib>x

# The pathname of the rules is fixed when the option is set. "<" and functions work anywhere in a pathname.
+ r3
: direct ({ldir} {home_dir}>lib<lib);
! option search r3; change_wdir lib; where x; change_wdir; option search
| >user_dir_dir>Guest.MAC>lib>x
| r3

# A failure is reported once, though the rules are asked for a command and then for a macro.
+ r4
: direct lib; getmatch;
! option search r4; m; nosuch
| search: No matching name has been found. getmatch
| macro
| search: No matching name has been found. getmatch
| shell: Segment not found. nosuch

# Rules that cannot be read.
! option search gone; where x
| search: The segment of rules cannot be read. option search >user_dir_dir>Guest.MAC>gone
| where: Segment not found. x
! option go_ahead on; where logout; option go_ahead off
~ ^search:
| >system_library>logout

# An escaped star is a star, and a star with no component to stand for is left out.
+ r5
: name %* rename x; name y rename x.*.**; direct lib;
! option search r5; where (* y z)
| >user_dir_dir>Guest.MAC>lib>x
| >user_dir_dir>Guest.MAC>lib>x
| where: Segment not found. z

# While listening, go finds a label after the listen, and a failure drops the rest of the typed line.
+ r6
: listen; return; later: direct lib;
! option search r6; where x
| search: listening for x
! getmatch; return
~ ^search:
! go later
| >user_dir_dir>Guest.MAC>lib>x
