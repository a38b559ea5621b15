# A user's program is a stage. It can call pipelines, fault, and be abandoned.
+ numbers
: 1
: 2
: 3
: 4
+ say_stage_.pl1
: /* Gives its operands as a command, with / for |, before it reads; then copies what is left. */
: say_stage_: procedure (self, operands);
: dcl self pointer, operands char (*);
: dcl p pointer, n fixed bin (21), (code, answer) fixed bin (35);
: dcl ioa_ entry options (variable);
: %include pipe_stage;
:      call pipe_$commit (self, code);
:      call pipe_$command (self, translate (operands, "|", "/"), answer);
:      call ioa_ ("answer ^d", answer);
:      do while (code = 0);
:           call pipe_$read (self, p, n, code);
:           if code = 0 then call pipe_$write (self, 0, p, n, code);
:      end;
: end say_stage_;
+ trip_stage_.pl1
: /* Copies its input, and signals its operand at the record "2". "deep" overflows the stack instead. */
: trip_stage_: procedure (self, operands);
: dcl self pointer, operands char (*);
: dcl p pointer, n fixed bin (21), code fixed bin (35), record char (n) based (p);
: dcl (ioa_, signal_) entry options (variable), cleanup condition;
: %include pipe_stage;
:      on cleanup call ioa_ ("cleanup ^a", operands);
:      call pipe_$commit (self, code);
:      do while (code = 0);
:           call pipe_$read (self, p, n, code);
:           if code ^= 0 then return;
:           if record = "2" then
:                if operands = "deep" then call dive;
:                else if operands ^= "" then call signal_ (operands);
:           call pipe_$write (self, 0, p, n, code);
:      end;
: dive: procedure recursive;
:      call dive;
: end dive;
: end trip_stage_;
! pl1 (say trip)_stage_

# The connectors lend the caller's streams. What the called pipeline does not consume stays for the caller.
! pipe `< numbers|say callpipe *:/take 2/count lines/literal first/*:|console'
| first
| 2
| answer 0
| 3
| 4
! pipe `< numbers|say callpipe *:/locate ,2,/take 1/hole|console'
| answer 0
| 3
| 4
! pipe `< numbers|say CALLPIPE *:/*:|take last|console'
| answer 0
| 4
! pipe `literal a|say output  b|console'
|  b
| answer 0
| a
! pipe `say output b'; pipe `say mumble'
| answer 12
| answer -7
! pipe `say callpipe nosuch'
| pipe: Unknown stage. nosuch
| answer 1

# A stall reaches into called pipelines.
! pipe `(end ?) f:faninany|say callpipe *:/hole|f:'
| pipe: The pipeline is stalled.
| pipe: Stage 1 (f:faninany) waits to read any stream.
| pipe: Stage 2 (say) waits for its CALLPIPE.
| pipe: Stage 2.1 (*:) waits to read stream 0.
| pipe: Stage 2.2 (hole) waits to read any stream.
| pipe: Return code 1.

# A new listener level on a stage's stack can run pipelines, resume, or release every stage.
! pipe `< numbers|trip mishap|console'
| 1
~ ^Error: mishap at trip_stage_
! pipe `literal inner|console'; start
| inner
| 2
| 3
| 4
! pipe `< numbers|trip|say callpipe *:/trip quit/*:|> numbers'
~ ^QUIT at trip_stage_
! release
| cleanup quit
| cleanup 
! contents numbers
| 1 2 3 4

! pipe `< numbers|trip deep|console'
| 1
~ ^Error: storage at trip_stage_
! release
| cleanup deep
! pipe `< numbers|take last|console'
| 4
