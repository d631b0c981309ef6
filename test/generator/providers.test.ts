import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { blhaOrder, run } from 'partonic/generator';
import { expect, test } from 'vitest';
import { expectRelative, partonic, ROOT, scratch } from '../support/harness.js';

const CARD = join(ROOT, 'examples/zh-nlo.slha');
const MODULE = readFileSync(join(ROOT, 'examples/zh-provider.mjs'), 'utf8');
const QUICK = ['INTEGRATION.iterations=0', 'INTEGRATION.points=1000'];
const sigma = (set, options) => run(CARD, { events: 3000, set: [...QUICK, ...set], ...options });

/** The setting for a module that is the example with one change. */
const changed = (from, to) =>
  `NLO.provider=${join(scratch({ 'changed.mjs': MODULE.replace(from, to) }), 'changed.mjs')}`;
const program = (code) => [
  'NLO.provider=',
  `NLO.provider_command=${process.execPath} ${join(scratch({ 'program.mjs': code }), 'program.mjs')}`,
];

test('a module, a program and a contract signed beforehand give one result', async () => {
  const { crossSection } = await sigma([]);
  const command = [
    'NLO.provider=',
    `NLO.provider_command=${process.execPath} ${join(ROOT, 'examples/zh-program.mjs')}`,
  ];
  expect((await sigma(command, { workers: 2 })).crossSection).toEqual(crossSection);
  const signed = blhaOrder(CARD)
    .replace(/^(-?(\d) .*)$/gm, '$1 | 1 $2')
    .replace(/^([A-Z].*)$/gm, '$1 | OK');
  const contract = join(scratch({ 'zh.lh': `\ufeff${signed.replaceAll('\n', '\r\n')}` }), 'zh.lh');
  expect((await sigma([`NLO.contract=${contract}`])).crossSection).toEqual(crossSection);
  const reduced = MODULE.replace('Error: only CDR', 'OK').replace('** 2 - 8 -', '** 2 - 7 -');
  expectRelative(
    (await sigma([changed(MODULE, () => reduced), 'NLO.regularisation=dred'])).crossSection.value,
    crossSection.value,
    1e-12,
  );
});

test('inaccurate points are counted', async () => {
  const { warnings } = await sigma([changed('unit, born]', 'unit, born, s > 1e6 ? 0.5 : 0]')]);
  expect(warnings.join()).toMatch(/\d+ one-loop points were not accurate enough/);
});

test.each([
  ['a wrong pole', () => [changed('-(3 + 2', '-(3.1 + 2')], /single pole over the Born for .* from the provider is/],
  ['a wrong Born', () => [changed('(12 *', '(36 *')], /the Born for .* from the provider is .* is expected/],
  ['a refusal', () => ['NLO.regularisation=dred'], /contract:5: the provider refuses "IRregularisation DRED"/],
  [
    'an exception',
    () => [changed('const s =', 'throw new Error("no library"); const s =')],
    /failed: no library \(changed.mjs:\d+\)/,
  ],
  ['an exit', () => [changed('const s =', 'process.exit(3); const s =')], /ended with status 3/],
  [
    'an endless loop',
    () => [changed('const s =', 'for (;;); const s ='), 'NLO.provider_timeout=2'],
    /no answer to "evaluate" in 2 s/,
  ],
  [
    'a program that dies',
    () => program('console.error("out of memory"); process.exit(4)'),
    /status 4, after printing "out of memory"/,
  ],
  ['a program that talks', () => program('console.log("hello")'), /answered "hello" to "order"/],
  ['no program', () => ['NLO.provider=', 'NLO.provider_command=no-such-program'], /cannot be started \(ENOENT\)/],
])('%s stops the run with the cause', async (_, set, message) => {
  await expect(sigma(set())).rejects.toThrow(message);
});

test('a program that hangs is ended, and nothing is left behind', () => {
  const [folder, temporary] = [scratch(), scratch()];
  const hangs = program(
    `import fs from 'node:fs'; fs.writeFileSync('pid', String(process.pid)); setInterval(() => {}, 1000);`,
  );
  const { status, stderr } = partonic(
    folder,
    ['run', CARD, ...[...hangs, 'NLO.provider_timeout=2'].flatMap((text) => ['--set', text])],
    { TMPDIR: temporary },
  );
  expect([status, readdirSync(folder), readdirSync(temporary)]).toEqual([2, ['pid'], []]);
  expect(stderr).toMatch(/no answer to "order"/);
  const state =
    spawnSync('ps', ['-o', 'stat=', '-p', readFileSync(join(folder, 'pid'), 'utf8')], { encoding: 'utf8' }).stdout ??
    '';
  expect(state).toMatch(/^\s*(Z.*\s*)?$/);
});
