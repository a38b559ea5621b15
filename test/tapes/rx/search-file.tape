# search_file_ and rx_star_name_ (sections 13.2 and 13.3).

+ try_search_file.pl1
: try_search_file:
:      procedure;
: %include rx_entries;
: declare text char (14);
: declare (first, last) fixed bin (21);
: declare code fixed bin (35);
: declare i fixed bin;
: declare ioa_ entry options (variable);
:
:      text = translate ("one/two/three/", byte (10), "/");
:      call try ("", 1);
:      call try ("^t.*$", 1);
:      call try ("", 9);
:      call try ("^.", 6);
:      call try ("^.", 10);
:      call try ("e.t", 1);
:      call try ("x*", 5);
:      call try ("*a", 1);
:      call search_file_$silent (addr (text), 1, 0, addr (text), 1, 14, first, last, code);
:      call ioa_ ("still the last good one: ^d to ^d", first, last);
:
:      /* More expressions than the cache holds, then one that has left it and one that has not. */
:      do i = 1 to 12;
:           call search_file_ (addr (text), 1, (i), addr (text), 1, 14, first, last, code);
:           if last ^= i then call ioa_ ("wrong for ^d", i);
:      end;
:      call try ("on", 1);
:      call try (substr (text, 1, 11), 1);
:      call try ("on ", 1);
:      return;
:
: try:
:      procedure (expression, from);
: declare expression char (*);
: declare from fixed bin (21);
:           call search_file_ (addr (expression), 1, length (expression), addr (text), from, 14, first, last, code);
:           call ioa_ ("code ^d: ^d to ^d", code, first, last);
:      end try;
:      end try_search_file;
! pl1 try_search_file
! try_search_file
| search_file_: No regular expression has been given yet.
| code 2: 0 to 0
| code 0: 5 to 7
| code 0: 9 to 13
| code 0: 9 to 9
| code 1: 0 to 0
| code 1: 0 to 0
| code 0: 5 to 4
| search_file_: Translation failed. There is nothing to repeat, at character 1 of "*a"
| code 2: 0 to 0
| still the last good one: 1 to 0
| code 0: 1 to 2
| code 0: 1 to 11
| code 1: 0 to 0

+ star.pl1
: star:
:      procedure (name, escape) returns (char (80) varying);
: %include rx_entries;
: declare (name, escape) char (*);
: declare expression char (40) varying;
: declare code fixed bin (35);
:
:      call rx_star_name_ (name, substr (escape, 1, 1), expression, code);
:      if code ^= 0 then return ("refused");
:      return (expression);
:      end star;
! pl1 star
! string |[star a?c.** %] |[star *.pl1 %] |[star a%b %]
| %^a%.c.%.%*%$ %^%[%^.%]%*.pl1%$ %^a%%b%$
! string [star a*** %] [star "" %] [star a .] [star *.*.*.*.* %]
| refused refused refused refused
! rx include |[star *foo* \] foo afoob a.foo fo
| foo afoob
