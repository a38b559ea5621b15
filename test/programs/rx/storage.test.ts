import { expect, test } from 'vitest';
import { fuzzRuns } from '../../support/fuzz.js';
import { boot } from '../../support/session.js';

/** Prints where a new form lies, before and after many rounds. A leak would move it; in the long run, one of match
 * segments would use up the segment numbers. */
const CHURN = `churn: procedure (rounds);
     declare (rounds, i) fixed binary (35);
     %include rx_entries;
     %include rx_execute_ctl;
     %include io_entries;
     declare 1 control aligned like rx_execute_ctl;
     declare (form_p, info_p) pointer;
     declare (code, matches) fixed binary (35);
     declare form_address pointer unaligned based (form_p);

     on sub_error_;
     unspec (control) = ""b;
     control.version = rx_execute_ctl_version_1;
     control.match_detail_wanted, control.line_mode = "1"b;
     info_p = null ();
     do i = 1 to rounds;
          call rx_$translate ("\\^a" || ltrim (char (mod (i, 10))), "\\", form_p, code);
          if mod (i, 10) = 0 then call rx_$execute (form_p, "a0", addr (control), info_p, matches, code);
          if i = 200 | i = rounds then call ioa_ ("^p", form_address);
          call rx_$release (form_p, code);
          call rx_$release (info_p, code);
          if mod (i, 100) = 1 then call rx_$translate ("a\\(", "\\", form_p, code);
     end;
end churn;
`;

test('translations that are released leave nothing behind', async () => {
  const session = await boot({ assists: false });
  session.deposit('churn.pl1', CHURN);
  expect(await session.enter('pl1 churn')).toBe('');
  const [early, late] = (await session.enter(`churn ${Math.min(fuzzRuns(2000).numRuns, 100_000)}`)).split('\n');
  expect(early).toMatch(/^\d+\|\d+$/);
  expect(late).toBe(early);
});

test('a QUIT stops a long match, rx works meanwhile, and the match can go on', async () => {
  const session = await boot({ assists: false });
  session.type(`rx test "\\(a\\|aa\\)\\*\\d" ${'a'.repeat(26)}`);
  expect(await session.step(2_000_000)).toBe('limit');
  session.quit();
  await session.run();
  expect(session.read()).toMatch(/quit/i);
  expect(await session.enter('rx change "\\(x\\|xy\\)\\*z" - xxyz')).toBe('-\n');
  expect(await session.enter('start')).toBe('false\n');
});
