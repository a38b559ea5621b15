# The normal return of an on unit goes on past failed arithmetic; start tries it again.
+ ratio.pl1
: ratio: procedure (claim);
: dcl claim bit (1);
: dcl ioa_ entry options (variable);
: dcl zerodivide condition;
: dcl (zero, q) fixed bin (35);
:      if claim then on zerodivide call ioa_ ("claimed");
:      zero = 0;
:      q = divide (7, zero, 35, 0);
:      call ioa_ ("after");
: end ratio;
! pl1 ratio; ratio 1
| claimed
| after
! ratio 0
~ zerodivide at ratio\$ratio\|\d+ \(line 8\)
! start
~ zerodivide at ratio\$ratio\|\d+ \(line 8\)

# A place in a program of several entries is not put down to the last of them.
+ doors.pl1
: doors: proc;
: dcl n fixed bin init (0);
:      call fail; return;
: middle: entry;
:      n = divide (1, n, 17); return;
: last: entry;
:      return;
: fail: proc options (non_quick); n = divide (1, n, 17); end;
: end doors;
! pl1 doors; doors
~ zerodivide at doors\|\d+ \(line 8\)
! doors$middle
~ zerodivide at doors\|\d+ \(line 5\)
