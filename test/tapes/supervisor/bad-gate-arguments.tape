# A gate works with its caller's access, whatever ring the caller's pointers claim.
+ abuse.pl1
: abuse: procedure;
: %include hcs_files;
: %include hcs_process;
: dcl ioa_ entry options (variable);
: dcl any_other condition;
: dcl find_condition_info_ entry (pointer, pointer, fixed bin (35));
: %include condition_info;
: dcl 1 info aligned like condition_info;
: dcl (p, q) pointer;
: dcl code fixed bin (35);
: dcl count fixed bin;
: dcl word fixed bin (35) based;
: dcl text char (32) based;
: dcl forged (2) bit (36) aligned based (addr (p));
: dcl loose entry options (variable) variable;
: dcl next label;
:      on any_other begin;
:           info.version = condition_info_version_1;
:           call find_condition_info_ (null (), addr (info), code);
:           call ioa_ ("^a", info.condition_name);
:           go to next;
:      end;
:      next = a; call hcs_$get_process_info (null ());
:      call ioa_ ("wrong");
: a:   next = b; call hcs_$get_process_info (baseptr (0));
:      call ioa_ ("wrong");
: b:   next = c; call hcs_$write_console (0, baseptr (5), 32);
:      call ioa_ ("wrong");
:      /* An ITS pair that says ring 0, for the process data segment. */
: c:   forged (1) = "000005000043"b3; forged (2) = "0"b;
:      next = d; call hcs_$write_console (0, p, 32);
:      call ioa_ ("wrong");
: d:   next = e; call hcs_$list_dir (">system_library", p, 1000, count, code);
:      call ioa_ ("wrong");
: e:   next = f; call hcs_$append_dir (baseptr (5) -> text, "x", code);
:      call ioa_ ("wrong");
: f:   next = g; call hcs_$append_dir (">process_dir", "x", baseptr (4) -> word);
:      call ioa_ ("wrong");
: g:   next = h; loose = hcs_$append_dir; call loose (">process_dir");
:      call ioa_ ("wrong");
: h:   next = i; call hcs_$write_console (0, addr (code), 2000000);
:      call ioa_ ("wrong");
: i:   next = j; call hcs_$replace_contents (">process_dir", "y", p, 288, 10, code);
:      call ioa_ ("wrong");
: j:   next = k; call hcs_$get_process_info (codeptr (ioa_));
:      call ioa_ ("wrong");
: k:   next = l; baseptr (16) -> word = 1;
:      call ioa_ ("wrong");
: l:   next = m;
:      do q = null (), baseptr (0), baseptr (12), baseptr (16), baseptr (4000);
:           call hcs_$truncate_seg (q, 0, code);
:           if code = 0 then call ioa_ ("wrong: truncated ^p", q);
:           call hcs_$delentry_seg (q, code);
:           if code = 0 then call ioa_ ("wrong: deleted ^p", q);
:           call hcs_$terminate_noname (q, code);
:           if code = 0 then call ioa_ ("wrong: terminated ^p", q);
:           p = q;
:           call hcs_$release_temp_segment (p, code);
:           if code = 0 then call ioa_ ("wrong: released ^p", q);
:      end;
:      call ioa_ ("refused");
: m:   return;
: end abuse;
! pl1 abuse; abuse
| null_pointer
| not_in_write_bracket
| not_in_read_bracket
| not_in_read_bracket
| not_in_write_bracket
| not_in_read_bracket
| not_in_write_bracket
| gate_error
| storage
| not_in_read_bracket
| no_write_permission
| not_in_write_bracket
| refused
! exists >process_dir>(x y)
| false
| false

# A call that was given up is made again by start.
+ late.pl1
: late: procedure (dir);
: %include hcs_files;
: %include hcs_process;
: dcl dir char (*);
: dcl p pointer;
: dcl code fixed bin (35);
:      call hcs_$initiate (dir, "note", "", 0, 0, p, code);
:      call hcs_$write_console (0, p, 6);
: end late;
+ note
: hello
! pl1 late; set_acl note w; late [wd]
~ no_read_permission at late\$late\|\d+ \(line 8\)
! set_acl note r; start
| hello
