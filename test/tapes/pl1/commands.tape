# The pl1 and alm commands in a session.

+ twice.pl1
: twice: proc;
:      dcl ioa_ entry options (variable);
:      count = 21;
:      call ioa_ ("^d", 2 * count);
: end twice;

# A warning does not stop the translation.
! pl1 twice -list
| twice.pl1:3:6: warning: count is not declared, so it is taken to be fixed binary (17)
|      count = 21;
|      ^
! twice
| 42
! print twice.list
|      1  twice: proc;
...
| twice.pl1:3: count = 21;
~ ^\d{6}  \d{12}  ldq +21,dl$
...

# A failed translation leaves the old object segment alone.
+ twice.pl1
: twice: proc;
:      dcl x float, p pointer;
:      p = 1;
: end twice;
! pl1 twice.pl1
| twice.pl1:2:12: error: the attribute float is not supported
|      dcl x float, p pointer;
|            ^
| twice.pl1:3:10: error: a pointer is needed here, but this is a number
|      p = 1;
|          ^
| pl1: Translation failed. >user_dir_dir>Guest.MAC>twice.pl1
! twice
| 42

+ idle.alm
:         entry   idle
: idle:   save
:         return
:         end
! alm idle -list; idle; exists idle.list
| true

! pl1
~ ^pl1: .*Usage: pl1 PATH
! pl1 twice -fast
~ ^pl1: .* -fast$
