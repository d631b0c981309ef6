import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { runAndAnalyze } from 'partonic/analysis';
import { expect, test } from 'vitest';
import { HBAR_C } from '../../dist/core/constants.js';
import { builtInHadrons } from '../../dist/generator/hadrons/from-card.js';
import { inline, tablesOf, total } from '../support/cascade.js';
import { generate, readRows } from '../support/events.js';
import { expectNear, expectRelative, partonic, scratch } from '../support/harness.js';
import { expectTwins, is3dRow, oneCell, surfaceBlock } from '../support/surfaces.js';

const BY_ID = new Map(builtInHadrons().map((hadron) => [hadron.id, hadron]));
const chargeOf = (key) => (id) =>
  BY_ID.get(id)?.[key] ?? (key === 'charge' && Math.abs(id) === 11 ? -Math.sign(id) : 0);
const SMOOTH = 'BLOCK PARTICLIZATION; method integrate; tables none';
const WALL = 'BLOCK BLASTWAVE; rings 5; flow 0.3; wall 1; shear -0.005; bulk -0.003';

test('every built-in channel is open, and keeps what it must', () => {
  expect(builtInHadrons().length).toBe(402);
  for (const hadron of builtInHadrons().filter(({ channels }) => channels.length > 0)) {
    expectRelative(
      total(hadron.channels, ({ ratio }) => ratio),
      1,
      3e-5,
    );
    for (const { daughters } of hadron.channels) {
      expect(total(daughters, chargeOf('mass'))).toBeLessThanOrEqual(hadron.mass);
      for (const key of ['baryon', 'charge', ...(['strong', 'em'].includes(hadron.kind) ? ['strangeness'] : [])])
        expect(total(daughters, chargeOf(key)), hadron.name).toBe(hadron[key]);
    }
  }
});

test.each(['ce', '14'])('unclipped, %s returns the energy, the baryons and the stresses', async (df) => {
  const [shear, bulk, current] = [[0.004, 0.002, -0.001, 0.003, 0.0005], -0.005, [0.002, 0, -0.001]];
  const through = async (sigma, kind) => {
    const { yields } = await tablesOf(
      `${oneCell({ sigma, muB: 0.2, shear, bulk, current })}; ${SMOOTH}; df ${kind}; flux signed; clip off; skip_inward off`,
    );
    return [
      ...['energy', 'px', 'py', 'pz'].map((key) => total(yields, (row) => row[key])),
      total(yields, (row) => row.value * chargeOf('baryon')(row.id)),
    ];
  };
  const change = async (sigma) => {
    const [plain, corrected] = [await through(sigma, 'none'), await through(sigma, df)];
    return corrected.map((value, k) => value - plain[k]);
  };
  for (const value of await change([1, 0, 0, 0])) expectNear(value, 0, 1e-8);
  // The 14-moment coefficient of the shear stress is that of classical statistics.
  const tolerance = df === 'ce' ? 1e-8 : 4e-5;
  for (const [k, value] of (await change([0, 1, 0, 0])).entries())
    expectNear(value, [0, bulk + shear[0], shear[1], shear[2], current[0]][k], k % 4 === 0 ? 1e-8 : tolerance);
});

/** Cells of all kinds, in vHLLE's columns, with all three potentials and a flow along x. */
const VARIED = Array.from({ length: 60 }, (_, k) => {
  const [eta, ux, share] = [k / 20 - 1.5, 0.8 * Math.sin(k), k / 60];
  const [cosh, sinh, gamma] = [Math.cosh(eta), Math.sinh(eta), Math.hypot(1, ux)];
  const [time, along] = [30 * Math.cos(0.045 * k), 10 * Math.cos(k)];
  const sigma = [time * cosh - along * sinh, 25 * Math.sin(1.3 * k), 5, along * cosh - time * sinh];
  return [
    1 + k / 7,
    k / 9,
    1,
    eta,
    ...sigma,
    gamma * cosh,
    ux,
    0,
    gamma * sinh,
    0.16 - 0.04 * share,
    0.5 * share,
    -0.03 * share,
    0.11 * share,
    0,
    0,
    0,
    0,
    0,
    0.004,
    0,
    0,
    0,
    0,
    -0.006 * share,
  ].join(' ');
}).join('\n');

test.each([
  ['ptm', 'signed'],
  ['ptm', 'reflect'],
  ['ce', 'fixed-yield'],
  ['14', 'fixed-yield'],
  ['14', 'signed'],
])('with a varying temperature and three potentials, samples follow the integral: %s, %s', async (df, flux) => {
  const keys = `method compare; df ${df}; flux ${flux}; skip_inward off; species pi+ pi- K+ K- p Lambda Xi-; hadrons 4e5; tables dn_dpt dn_dy spacetime; harmonics 1 2; pt_bins 0 0.3 0.6 1 2; y_bins -2 -1 0 1 2`;
  const found = await tablesOf(`${surfaceBlock(VARIED, 'format vhlle')}; BLOCK PARTICLIZATION; ${keys}`);
  expectTwins(found);
  expect(found.warnings.join()).not.toMatch(/overshot/);
});

test('the potentials are those of their columns', async () => {
  const row = [1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0.1, 0.05, 0.01, 0.02, ...Array(11).fill(0)].join(' ');
  const { yields } = await tablesOf(`${surfaceBlock(row, 'format vhlle')}; ${SMOOTH}; species Omega- Omega-~`);
  expectRelative(yields[0].value / yields[1].value, Math.exp((2 * (0.05 - 0.01 - 3 * 0.02)) / 0.1), 1e-6);
});

test.each(['signed', 'reflect', 'fixed-yield'])('%s flux emits the volume times the density', async (flux) => {
  const [{ value: density }] = (await tablesOf(`${oneCell({})}; ${SMOOTH}; species 211`)).yields;
  const [{ value, error }] = (
    await tablesOf(
      `${oneCell({ sigma: [100, 300, 0, 100] })}; BLOCK PARTICLIZATION; species 211; flux ${flux}; hadrons 1e6`,
    )
  ).yields;
  expectNear(value, 100 * density, 4 * error);
  expect(error / value).toBeLessThan(0.003);
});

test('the balance is what the flux and the clipping add', async () => {
  const cell = oneCell({
    sigma: [1, 2, 0, 0],
    u: [0.3, 0, 0.2],
    place: [0, 0, 0.5],
    muB: 0.3,
    shear: [0.02, 0, 0, 0, 0],
  });
  const runs = [];
  for (const keys of ['flux signed; clip off', 'flux signed', 'flux outflow'])
    runs.push(await tablesOf(`${cell}; ${SMOOTH}; df ce; ${keys}`));
  for (const [k, name] of ['energy', 'px', 'py', 'pz'].entries()) {
    const [raw, clipped, outflow] = runs.map(({ yields }) => total(yields, (row) => row[name]));
    const { surface, clip, flux } = runs[2].balance[k];
    expectNear(surface, raw, 1e-6);
    expectNear(clip, clipped - raw, 0.004);
    expectNear(flux, outflow - clipped, 0.002);
  }
  expect(runs[2].warnings).toEqual([
    expect.stringMatching(/1 of 1 cells have a correction that is clipped .* They carry [\d.]+ GeV \(100%\)/),
  ]);
});

test('events are Poisson, on shell, flat in rapidity, and the same on two threads and from the stored card', async () => {
  const source = inline('BLOCK BLASTWAVE; radius 1; rings 3; BLOCK PARTICLIZATION; y_max 2');
  const [one, two] = [await generate(source, { events: 2000 }), await generate(source, { events: 2000, workers: 2 })];
  for (const other of [two, await generate({ text: one.result.card })])
    expect(readFileSync(other.path).equals(readFileSync(one.path))).toBe(true);
  const [sizes, all] = [
    one.rows.map(({ particles }) => particles.length),
    one.rows.flatMap(({ particles }) => particles),
  ];
  expectRelative(
    total(sizes, (size) => (size - all.length / 2000) ** 2),
    all.length,
    4 * Math.sqrt(2 / 2000),
  );
  expect(
    all.every(
      ({ id, e, px, py, pz, m, vt, vz }) =>
        Math.abs(Math.hypot(px, py, pz, m) / e - 1) < 1e-12 &&
        m === BY_ID.get(id).mass &&
        Math.abs(vt * vt - vz * vz - 81) < 1e-8,
    ),
  ).toBe(true);
  expectRelative(
    total(all, ({ e, pz }) => Math.atanh(pz / e) ** 2) / all.length,
    4 / 3,
    4 * Math.sqrt(0.8 / all.length),
  );
});

test('decays keep the weighted momentum and charges, and daughters inherit the weight', async () => {
  const { rows } = await generate(
    inline(`${WALL}; BLOCK PARTICLIZATION; flux signed; oversample 2; BLOCK DECAYS; hadrons all`),
    { events: 3 },
  );
  for (const { particles } of rows) {
    const [first, last] = [
      particles.filter(({ mother1 }) => mother1 === 0),
      particles.filter(({ status }) => status === 1),
    ];
    expect(new Set(last.map(({ weight }) => weight))).toEqual(new Set([0.5, -0.5]));
    expect(last.every(({ id }) => !BY_ID.get(id)?.channels.length)).toBe(true);
    for (const value of [
      ...['e', 'px', 'py', 'pz'].map((key) => (own) => own[key]),
      ...['baryon', 'charge'].map(
        (key) =>
          ({ id }) =>
            chargeOf(key)(id),
      ),
    ])
      expectNear(
        total(last, (own) => own.weight * value(own)),
        total(first, (own) => own.weight * value(own)),
        1e-10,
      );
  }
});

test('weights reach histograms, scripts and files; a format without them says so', async () => {
  const script = (factor) =>
    `export default { book: (book) => ({ h: book.histogram('pions', [0, 100]) }), fill(event, { h }) { for (const p of event.particles) if (p.id === 211) h.fill(p.pt, ${factor}); } };`;
  const folder = scratch({
    'a.slha': inline(`${WALL}; BLOCK PARTICLIZATION; flux signed; y_max 0.5; BLOCK DECAYS`).text,
    'weighted.mjs': script('p.weight'),
    'plain.mjs': script('1'),
  });
  const flags = [
    '--hist',
    'pt(each):1:0:100',
    '--weight',
    'id(each) == 211',
    '--profile',
    'sum(id(each) == 211);fluid_event:1:-1:1',
  ];
  const { status, stdout, stderr } = partonic(folder, [
    'run',
    'a.slha',
    '-n',
    '20',
    '--json',
    ...flags.slice(0, 4),
    '--analysis',
    './weighted.mjs',
    '-o',
    'a.arrow',
    '-o',
    'a.hepmc',
    '-o',
    'a.oscar',
  ]);
  expect(status, stderr).toBe(0);
  const { tables, histograms, warnings } = JSON.parse(stdout);
  const [, pions] = tables.yields.rows[0];
  for (const { values } of histograms) expectRelative(100 * values[0], pions, 1e-12);
  expect(warnings).toEqual([expect.stringMatching(/a\.oscar.*weight/)]);
  expect(partonic(folder, ['convert', 'a.hepmc', 'b.arrow']).status).toBe(0);
  expectRelative(
    total(await readRows(join(folder, 'b.arrow')), ({ particles }) =>
      total(particles, (own) => (own.id === 211 && own.status === 1 ? own.weight : 0)),
    ),
    20 * pions,
    1e-12,
  );
  const later = JSON.parse(
    partonic(folder, ['analyze', 'a.arrow', '--json', ...flags.slice(4), '--analysis', './plain.mjs']).stdout,
  );
  expectRelative(later.histograms.find(({ name }) => name.startsWith('sum')).values[0], pions, 1e-12);
  expect(later.warnings.join()).toMatch(/weights of their own, which the script has not used/);
  expect(partonic(folder, ['analyze', 'a.arrow', '--cut', 'pt(each) > 1', '--hist', 'ht:1:0:1']).stderr).toMatch(
    /each has a value only in a histogram/,
  );
});

test('sampled and integrated tables are drawn together, with points far outside the frame', () => {
  const folder = scratch();
  expect(partonic(folder, ['run', 'particlization', '-n', '300', '-o', 'a.png', '-o', 'a.svg']).status).toBe(0);
  expect(readFileSync(join(folder, 'a.svg'), 'utf8')).toMatch(/over grid.*pi\+|pi\+.*over grid/s);
});

test('the hadrons of an OSCAR file decay', async () => {
  const folder = scratch();
  await runAndAnalyze(inline(WALL), { events: 2, output: join(folder, 'a.oscar') });
  const { rows } = await generate(inline(`BLOCK EVENTS; file ${join(folder, 'a.oscar')}; BLOCK DECAYS; stable 113`));
  const finals = new Set(
    rows.flatMap(({ particles }) => particles.filter(({ status }) => status === 1).map(({ id }) => id)),
  );
  expect([113, 213, 221, 111, 3122].map((id) => finals.has(id))).toEqual([true, false, false, true, true]);
});

const STRESSED = {
  place: [1, 2, 0.4],
  sigma: [2, 1, -1, 0.5],
  u: [0.3, -0.2, 0.1],
  muB: 0.25,
  shear: [0.004, 0.002, 0.001, 0.003, -0.001],
  bulk: -0.004,
  current: [0.002, 0.001, -0.001],
};
const musicRow = ({ place, sigma, u, muB, shear, bulk, current }) => [
  ...[1, ...place, ...sigma, Math.hypot(1, ...u), ...u, 0, 0.15 / HBAR_C, muB / HBAR_C, 0, 0, 0, 0, 0, 0, 0],
  ...[...shear.map((value) => value / HBAR_C), 0, bulk / HBAR_C, 0, 0, ...current],
];
const protons = async (surface) => (await tablesOf(`${surface}; ${SMOOTH}; species p`)).yields[0];

test('one surface gives the same in each format, however it is saved, and in parts', async () => {
  const [row, music] = [is3dRow(STRESSED), musicRow(STRESSED)];
  const expected = await protons(surfaceBlock(`${row}\n${row}\n`));
  const binary = (numbers) => Buffer.from(Float32Array.from([...numbers, ...numbers]).buffer);
  const saved = [
    surfaceBlock(
      `\ufeff# cells\r\n${row.replaceAll(' ', '\t')}\r\n\r\n${row
        .split(' ')
        .map((word) => Number(word).toExponential().replace('e', 'D'))
        .join(' ')} # last`,
    ),
    surfaceBlock(gzipSync(Buffer.from(`\ufeff${row} 0 0 0 0 0 0\n${row} 0 0 0 0 0 0\n`, 'utf16le')), ''),
    surfaceBlock(row, `file ${join(scratch({ other: row }), 'other')}; file ${join(scratch({ empty: '' }), 'empty')}`),
    surfaceBlock(`${music.join(' ')}\n${music.join(' ')}\n`, 'format music-text'),
    surfaceBlock(binary(music), 'format music-binary'),
    surfaceBlock(gzipSync(binary([...music, ...Array(38).fill(0)])), ''),
  ];
  for (const surface of saved)
    for (const [key, value] of Object.entries(await protons(surface)))
      expectNear(value, expected[key], 1e-6 * Math.abs(value) + 1e-12, key);
});

const GOOD = is3dRow({});
const OSU = '1 0 0 1 0 0 0.1 0 0 0 0 0 0 0 0 0';

test.each([
  [
    surfaceBlock(GOOD, 'format vhlle'),
    /card:2: .*surface.dat:1: found 25 columns, but vhlle has 27 or 29. That would fit the format is3d/,
  ],
  [
    surfaceBlock(`${GOOD}\n${GOOD.slice(0, 20)}`),
    /surface.dat:2: found 10 columns, but the first row has 25. The file is cut off/,
  ],
  [surfaceBlock(`${GOOD}\n${GOOD.replace(' 0', ' NaN')}\n`), /surface.dat:2: .*column 2.*"NaN"/],
  [surfaceBlock(`${GOOD}\n${is3dRow({ T: 0 })}\n`), /surface.dat:2: the temperature 0.000 GeV is not positive/],
  [oneCell({ T: 150 * HBAR_C }), /surface.dat:1: the temperature would be 29.6.* other units/],
  [oneCell({ T: 0.15 * HBAR_C }), /surface.dat:1: no cell .* is hotter than 0.0296 GeV/],
  [
    surfaceBlock(Buffer.from(Float32Array.from(musicRow(STRESSED)).buffer).subarray(0, 100), 'format music-binary'),
    /record 1: has 100 of its 136 bytes/,
  ],
  [
    surfaceBlock(
      Buffer.from(Float32Array.from(musicRow({ ...STRESSED, bulk: Number.NaN })).buffer),
      'format music-binary',
    ),
    /record 1: number 29 is NaN/,
  ],
  [surfaceBlock(GOOD, 'format music-binary'), /is text, but music-binary is not/],
  [surfaceBlock(musicRow(STRESSED).slice(0, 29).join(' '), 'format music-text'), /:1: the 29th column .* last_column/],
  [surfaceBlock(OSU, 'format osu'), /:1: the file has no "# T =" line/],
  [surfaceBlock('# nothing\n'), /the surface has no cell/],
  [`${oneCell({ muB: 0.2 })}; BLOCK PARTICLIZATION; df ptb`, /card:5: ptb has no chemical potential.* switch mu_b off/],
  [`${oneCell({ muB: 3 })}`, /chemical potential of 3.000 GeV, too far above its mass/],
  [`${oneCell({})}; BLOCK PARTICLIZATION; species pion`, /card:5: no hadron is called "pion"/],
  [`${oneCell({})}; BLOCK PARTICLIZATION; species 22`, /does not emit 22/],
  [`${oneCell({ sigma: [1e9, 0, 0, 0] })}`, /an event would have about .* hadrons/],
  [
    `${WALL}; BLOCK HADRONS; list ${join(scratch({ l: '211 pi+ 0.14 0 1 0 0 0 0 3 1 1\n211 2 1.0 111 22 0 0 0\n' }), 'l')}`,
    /l:1: pi\+ decays to 111, which is not in the list/,
  ],
  [
    `${WALL}; BLOCK HADRONS; list ${join(scratch({ l: '211 pi+ 139.6 0 stable\n' }), 'l')}`,
    /l:1: .*no hadron's in GeV/,
  ],
  ['BLOCK PARTICLIZATION', /needs a surface/],
])('bad input %# is refused', async (text, message) => {
  await expect(runAndAnalyze(inline(text), { dryRun: true })).rejects.toThrow(message);
});

test('skipped and broken cells, and a gas that is not that of the surface, are reported', async () => {
  const cells = [{ sigma: [-1, 3, 0, 0] }, { T: 0.01 }, { shear: [-0.2, 0, 0, 0, 0] }, {}].map((cell) =>
    is3dRow({ energy: 0.3, ...cell }),
  );
  const { warnings, cells: counts } = await tablesOf(
    `${surfaceBlock(cells.join('\n'))}; BLOCK PARTICLIZATION; clip off`,
  );
  expect(warnings.join('\n')).toMatch(
    /1 of 4 cells have the fluid flowing in.*carry -0.241 GeV.*1 of 4 cells are colder.*1 of 4 cells are too viscous.*tau = 1 fm.*0.805 times the surface's energy density/s,
  );
  expect(counts[0]).toMatchObject({ all: 4, inward: 1, cold: 1, broken: 1 });
});

test('a surface that emits nothing gives empty events', async () => {
  const { rows } = await generate(inline(`${oneCell({ sigma: [-1, 0, 0, 0] })}; BLOCK DECAYS`), { events: 3 });
  expect(rows.map(({ particles }) => particles.length)).toEqual([0, 0, 0]);
});

test.each(['ce', 'ptm'])('scalar kernels and two threads give the bits of SIMD: %s', async (df) => {
  const text = `BLOCK BLASTWAVE; rings 13; shear -0.004; BLOCK PARTICLIZATION; method integrate; df ${df}; species p; pt 1; tables spectra azimuthal`;
  expect(await tablesOf(`${text}; BLOCK RUN; kernels scalar`, { workers: 2 })).toEqual(await tablesOf(text));
});
