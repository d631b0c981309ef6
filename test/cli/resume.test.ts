import { spawnSync } from 'node:child_process';
import {
  closeSync,
  existsSync,
  openSync,
  readdirSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { analyze, reweight, runAndAnalyze } from 'partonic/analysis';
import { run, Stopped } from 'partonic/generator';
import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { card, MAIN, partonic, partonicJson, scratch } from '../support/harness.js';
import { hashOf, started, until } from '../support/production.js';

const MUONS = card({ PROCESS: ['generate e+ e- > mu+ mu-'] });
const HIST = ['pt(l1):10:0:50'];
const sizeOf = (...path) => statSync(join(...path), { throwIfNoEntry: false })?.size ?? 0;

/** With no time at all, a job does one chunk and stops. */
async function inSteps(job) {
  for (let stops = 0; ; stops++)
    try {
      return { stops, ...(await job({ resume: true, maxTime: 0 })) };
    } catch (error) {
      if (!(error instanceof Stopped)) throw error;
    }
}

test('a run that stops after every chunk ends with the same bytes in every format, and leaves nothing else', async () => {
  const names = [
    'z.arrow',
    'z.csv',
    'z.hepmc.gz',
    'z.hepmc2',
    'z.hmpb',
    'z.json',
    'z.lhe',
    'z.parquet',
    'z.svg',
    'z.yoda',
  ];
  const [whole, pieced] = [scratch(), scratch()];
  const job = (folder) => (options) =>
    runAndAnalyze(MUONS, {
      events: 9000,
      hist: HIST,
      covariance: true,
      set: ['QED.cutoff=0.001'],
      output: names.map((name) => join(folder, name)),
      ...options,
    });
  const [expected, found] = [await job(whole)(), await inSteps(job(pieced))];
  expect([found.stops, found.resumedEvents, found.crossSection]).toEqual([8, 8192, expected.crossSection]);
  expect(readdirSync(pieced).sort()).toEqual(names);
  // The warnings in the JSON name the folder.
  for (const name of names.filter((own) => own !== 'z.json'))
    expect(hashOf(pieced, name), name).toBe(hashOf(whole, name));
  expect(found.tables).toEqual(expected.tables);
});

test('so do reweight and analyze, from Arrow and from text', async () => {
  const folder = scratch();
  const at = (name) => join(folder, name);
  await runAndAnalyze('drell-yan', { events: 13_000, output: [at('z.arrow'), at('z.hepmc2')] });
  for (const [name, job] of [
    ['varied.arrow', (options) => reweight([at('z.arrow')], { scales: 7, ...options })],
    ['sums.json', (options) => analyze([at('z.hepmc2')], { hist: HIST, ...options })],
  ]) {
    await job({ output: at(name) });
    expect((await inSteps((options) => job({ output: at(`again-${name}`), ...options }))).stops).toBeGreaterThan(1);
    expect(hashOf(at(`again-${name}`))).toBe(hashOf(at(name)));
  }
});

// A kill before the first chunk is saved leaves nothing to resume, so only most runs do.
test.each([
  ['twelve', 12, 4],
  ['slow: fifty', 50, 35],
])('%s kills at seeded moments, each resumed, give the same bytes each time', async (_, count, fewest) => {
  const [random, names] = [seedrandom('kills'), ['z.arrow', 'z.json']];
  const [whole, folder] = [0, 1].map(() => scratch({ 'mu.slha': MUONS.text }));
  const words = [
    'run',
    'mu.slha',
    '-n',
    '50000',
    '--hist',
    ...HIST,
    '--quiet',
    ...names.flatMap((name) => ['-o', name]),
  ];
  const job = (place, resume) =>
    runAndAnalyze(join(place, 'mu.slha'), {
      events: 50_000,
      hist: HIST,
      resume,
      output: names.map((name) => join(place, name)),
    });
  await job(whole, false);
  const [expected, size] = [names.map((name) => hashOf(whole, name)), sizeOf(whole, 'z.arrow')];
  let [kills, resumed] = [0, 0];
  while (kills < count) {
    for (const name of names) rmSync(join(folder, name), { force: true });
    const { child, ended } = started(folder, [...words, '--workers', kills % 10 === 0 ? '2' : '1']);
    const [moment, signal] = [size * random(), ['SIGKILL', 'SIGKILL', 'SIGTERM', 'SIGINT'][kills % 4]];
    await until(() => sizeOf(folder, 'z.arrow.partial') > moment, child);
    child.kill(signal);
    await ended;
    if (names.every((name) => existsSync(join(folder, name)))) continue;
    kills++;
    resumed += Number((await job(folder, true)).resumedEvents > 0);
    expect(
      names.map((name) => hashOf(folder, name)),
      `${signal} at ${moment}`,
    ).toEqual(expected);
    expect(readdirSync(folder).sort()).toEqual(['mu.slha', ...names]);
  }
  expect(resumed).toBeGreaterThan(fewest);
});

test('a full disk stops a run with status 3, and it goes on when there is room', () => {
  const [whole, folder] = [scratch(), scratch()];
  const words = ['run', 'drell-yan', '-n', '40000', '-o', 'z.arrow', '--quiet'];
  partonic(whole, words);
  const limited = spawnSync('bash', ['-c', 'ulimit -f 9000; exec "$@"', '-', process.execPath, MAIN, ...words], {
    cwd: folder,
    encoding: 'utf8',
  });
  expect([limited.status, limited.stderr]).toEqual([
    3,
    expect.stringMatching(/z.arrow: cannot write: .* events are kept.*--resume/),
  ]);
  expect(existsSync(join(folder, 'z.arrow'))).toBe(false);
  expect(partonicJson(folder, ['convert', '--recover', 'z.arrow.partial', 'saved.arrow']).events).toBe(16_384);
  expect(partonicJson(folder, [...words, '--resume']).resumedEvents).toBeGreaterThan(0);
  expect(hashOf(folder, 'z.arrow')).toBe(hashOf(whole, 'z.arrow'));
  expect(partonicJson(folder, [...words, '--resume'])).toMatchObject({ events: 40_000, resumedEvents: 40_000 });
  expect(partonic(folder, [...words, '--resume', '--seed', '2']).stderr).toMatch(
    /exists already, and there is nothing to resume/,
  );
});

test('--max-time stops in time, and a second job cannot write the same file', async () => {
  const folder = scratch({ 'mu.slha': MUONS.text });
  const words = ['run', 'mu.slha', '-n', '1e11', '--hist', ...HIST, '-o', 'z.json', '--workers', '1'];
  const { child, ended } = started(folder, [...words, '--max-time', '0:00:04', '--json']);
  await until(() => existsSync(join(folder, 'z.json.resume')), child);
  await expect(runAndAnalyze(MUONS, { output: join(folder, 'z.json') })).rejects.toThrow(
    /is being written by the process/,
  );
  const { status, stdout } = await ended;
  expect([status, JSON.parse(stdout).stopped]).toEqual([3, true]);
  expect(readdirSync(folder).sort()).toEqual(['mu.slha', 'z.json.partial', 'z.json.resume']);
});

test('a partial file is never mixed with another run, nor trusted if it is damaged', async () => {
  const folder = scratch();
  const [output, draft, log] = ['z.arrow', 'z.arrow.partial', 'z.arrow.resume'].map((name) => join(folder, name));
  await run(MUONS, { events: 20_000, output: join(folder, 'whole.arrow') });
  const stop = async () => {
    rmSync(output, { force: true });
    for (const _ of [0, 1])
      await expect(run(MUONS, { events: 20_000, output, resume: true, maxTime: 0 })).rejects.toThrow(Stopped);
  };
  const finish = async () => {
    const result = await run(MUONS, { events: 20_000, output, resume: true });
    expect(hashOf(output)).toBe(hashOf(folder, 'whole.arrow'));
    return result;
  };
  await stop();
  await expect(run(MUONS, { events: 20_000, seed: 2, output, resume: true })).rejects.toThrow(
    /holds 8192 events of another card/,
  );
  await expect(run({ text: 'BLOCK PROCES' }, { output, resume: true })).rejects.toThrow(/PROCES/);
  expect((await finish()).resumedEvents).toBe(8192);
  const zeroPage = () => {
    const descriptor = openSync(draft, 'r+');
    writeSync(descriptor, Buffer.alloc(4096), 0, 4096, 81_920);
    closeSync(descriptor);
  };
  for (const spoil of [
    zeroPage,
    () => truncateSync(draft, 1000),
    () => rmSync(draft),
    () => writeFileSync(log, 'rubbish'),
  ]) {
    await stop();
    spoil();
    expect(await finish()).toMatchObject({
      resumedEvents: 0,
      warnings: [expect.stringMatching(/damaged, so the job starts again/)],
    });
  }
});

test('RUN precision stops at the first chunk that reaches it, whatever the threads and the interruptions', async () => {
  const folder = scratch();
  const job = (name, options) =>
    run('drell-yan', { events: 1e7, set: ['RUN.precision=0.002'], output: join(folder, name), ...options });
  const { events, crossSection, warnings } = await job('one.arrow', { workers: 1 });
  expect([crossSection.error / crossSection.value <= 0.002, warnings]).toEqual([true, []]);
  const fewer = await job('fewer.arrow', { events: events - 4096 });
  expect(fewer.crossSection.error / fewer.crossSection.value).toBeGreaterThan(0.002);
  expect(fewer.warnings.join()).toMatch(/precision is not reached/);
  await job('two.arrow', { workers: 2 });
  await inSteps((options) => job('steps.arrow', { workers: 1, ...options }));
  for (const name of ['two.arrow', 'steps.arrow']) expect(hashOf(folder, name)).toBe(hashOf(folder, 'one.arrow'));
});

test('jobs that start together on an empty cache do the set-up once, and agree', async () => {
  const [folder, cache] = [scratch({ 'mu.slha': MUONS.text }), scratch()];
  const jobs = [1, 2, 3].map(
    (k) => started(folder, ['run', 'mu.slha', '-o', `${k}.arrow`], { PARTONIC_CACHE: cache }).ended,
  );
  expect((await Promise.all(jobs)).map(({ status }) => status)).toEqual([0, 0, 0]);
  expect(new Set([1, 2, 3].map((k) => hashOf(folder, `${k}.arrow`))).size).toBe(1);
  const prepared = scratch();
  expect(partonic(folder, ['run', 'mu.slha', '--prepare'], { PARTONIC_CACHE: prepared }).status).toBe(0);
  expect(readdirSync(prepared)).toEqual(readdirSync(cache));
  expect(existsSync(join(folder, 'mu.arrow'))).toBe(false);
});
