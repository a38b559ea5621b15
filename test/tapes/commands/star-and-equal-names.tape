# Star names select entries of the kind that a command works on; equal names build new names.
+ a.text
: first
+ b.c.text
: second
! create_dir dir.text backup; link a.text link.text; add_name a.text z.text
! print **.text
| first
| second
! copy **.text backup>==.old; segs backup>**
| a.old b.c.old
! rename backup>*.old =.new; add_name backup>b.** ===.2; segs backup>**
| a.new b.c.old b.c.old.2
! delete_name backup>b.c.old; dn backup>a.new; segs backup>**
| delete_name: The entry would be left with no name. >user_dir_dir>Guest.MAC>backup>a.new
| a.new b.c.old.2
! link backup>*.new; print a.new
| first
! rename a.text =.=.=; rename a.text x>y; rename a.text *; create *.x; print a***
| change_name: The equal name does not suit the entry name. =.=.=
| change_name: The entry name is not allowed. x>y
| change_name: A star name is not allowed here. *
| create: A star name is not allowed here. *.x
| print: Bad syntax in star name. a***
! delete *.text; string [exists (a.text z.text link.text dir.text *.text *.none)]
| false false false true true false

# A directory goes with its contents only on request, and never with what its links lead to.
+ tree>branch>leaf
: x
! link backup tree>door; delete_dir tree
| delete_dir: The directory is not empty. >user_dir_dir>Guest.MAC>tree (-force deletes its contents too)
! delete_dir tree>door
| delete_dir: Entry is not a directory. >user_dir_dir>Guest.MAC>tree>door
! delete_dir tree -force; string [exists (tree backup>a.new)]
| false true

# A function's value reaches the Shell as one argument for each name, whatever the name holds.
! create_dir "odd(1)"; cwd "odd(1)"; create "a;b" "[c]"; print_args [segs *] [wd]; cwd
| <[c]>
| <a;b>
| <>user_dir_dir>Guest.MAC>odd(1)>

# Wrong calls.
! delete -all; delete ""; copy a b c; print >system_library>print
| delete: Unknown control argument. -all
| delete: Bad syntax in pathname. The argument is empty.
| copy: Too many arguments. Usage: copy FROM {TO}
| print: The segment does not hold text. >system_library>print
! string [contents nosuch] never; string never
| contents: Entry not found. >user_dir_dir>Guest.MAC>nosuch
