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
