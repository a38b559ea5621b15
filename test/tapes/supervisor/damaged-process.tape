# Whatever ring 4 does to its own stack or linkage, the supervisor stands and the user gets a new process.
+ wreck.alm
:         name    wreck
:         entry   frame
:         entry   stack
:         entry   linkage
:         entry   privilege
:         entry   forge
:         entry   middle
: frame:  epp6    nowhere,*
:         lda     pr6|0
: stack:  mlr     (),(pr),fill(777)
:         desc9a  0,0
:         desc9a  pr7|0,4000
:         mlr     (),(pr),fill(777)
:         desc9a  0,0
:         desc9a  pr6|0,400
:         drl     0
: linkage:
:         epp2    pr7|22,*
:         lda     16000,dl
:         mlr     (),(pr,rl),fill(0)
:         desc9a  0,0
:         desc9a  pr2|0,al
:         drl     0
: privilege:
:         ldbr    nowhere
: forge:  push
:         tempd   list(3)
:         temp8   state(6)
:         epp2    state
:         spri2   list+4
:         epp2    list+4
:         spri2   list+2
:         ldaq    header
:         staq    list
:         spri    state
:         epaq    privilege               " ring 0, privileged and absolute, at the ldbr
:         ana     =o77777,du
:         ora     =o400000,dl
:         sta     state+24
:         eaa     privilege
:         ora     =o20,dl
:         sta     state+28
:         stz     state+29
:         epp0    list
:         short_call hcs_$restart_fault
: middle: call6   past_the_gates,*
:         even
: nowhere:
:         its     -1,1
: past_the_gates:
:         its     2,200
: header: zero    2,4
:         zero    0,0
:         end
! alm wreck; create kept
! wreck$frame
~ ^Fatal error: .* A new process has been started\.
! wreck$stack
~ ^Fatal error: .* A new process has been started\.
! wreck$linkage
~ ^Fatal error: .* A new process has been started\.
! wreck$privilege
~ illegal_procedure at wreck
! wreck$forge
~ illegal_procedure at wreck
! wreck$middle
~ not_a_gate at wreck
! exists kept
| true
