import { readFileSync } from 'node:fs';
import { runAndAnalyze } from 'partonic/analysis';
import { run } from 'partonic/generator';
import { describe, expect, test } from 'vitest';
import { quantumNumbers } from '../../dist/core/pdg-codes.js';
import { lheEvent, lheFile, rowsOfFile, saved, total } from '../support/event-files.js';
import { expectAgreement, expectRelative } from '../support/harness.js';

/** A file of `size` equal events: a particle of this mass with momentum along z, and a stable partner that closes its colour. */
function parents(id, mass, size, { tags = [0, 0], pz = 300, header = '' } = {}) {
  const particles = [
    `${id} 1 0 0 ${tags.join(' ')} 0 0 ${pz} ${Math.hypot(mass, pz)} ${mass} 0 9`,
    `99 1 0 0 ${tags[1]} ${tags[0]} 0 0 -1 1 0 0 9`,
  ];
  return saved(lheFile({ header, events: new Array(size).fill(lheEvent({ particles })) }));
}

async function decayed(path, tables, keys = '', options = {}) {
  const result = await run(
    { text: `BLOCK EVENTS\n file ${path}\nBLOCK DECAYS\n${keys}\n${tables}` },
    { output: `${path}.arrow`, force: true, ...options },
  );
  return { ...result, rows: await rowsOfFile(`${path}.arrow`) };
}

const daughtersOf = ({ particles }, place) => particles.filter(({ mother1 }) => mother1 === place + 1);
const finalIds = ({ particles }) =>
  particles
    .slice(2)
    .filter(({ status }) => status === 1)
    .map(({ id }) => id);

function mean(values) {
  const value = total(values) / values.length;
  return { value, error: Math.sqrt(total(values, (own) => (own - value) ** 2) / values.length / (values.length - 1)) };
}

/** The tags that no other final particle closes. */
function openTags({ particles }) {
  const net = new Map();
  for (const { status, colour, anticolour } of particles)
    for (const [tag, sign] of status === 1
      ? [
          [colour, 1],
          [anticolour, -1],
        ]
      : [])
      if (tag !== 0) net.set(Math.abs(tag), (net.get(Math.abs(tag)) ?? 0) + sign * Math.sign(tag));
  return [...net.values()].filter((sum) => sum !== 0);
}

const SUSY = `BLOCK MASS\n 1000021 900\n 1000006 500\n 1000024 -200\n 1000022 100\n 5 4.8\n 24 80.4
DECAY 24 2.1\n 0.3 2 -11 12\n 0.7 2 2 -1\nDECAY 1000021 5\n 0.3 2 1000006 -6\n 0.3 2 -1000006 6\n 0.3 3 1000022 1 -1\n 0.1 2 1000022 21
DECAY 1000006 2\n 0.5 2 1000024 5\n 0.5 2 1000022 6\nDECAY 1000024 1e-14\n 1 2 1000022 24\nDECAY 6 1.5\n 1 2 5 24`;

test('a gluino cascade conserves momentum, charge and colour at every vertex, with every particle on its shell', async () => {
  const { rows, crossSection, warnings } = await decayed(parents(1000021, 900, 3000, { tags: [501, 502] }), SUSY);
  expect([crossSection.value, warnings]).toEqual([1200, []]);
  for (const row of rows) {
    expect(openTags(row)).toEqual([]);
    for (const [place, parent] of row.particles.entries()) {
      const daughters = daughtersOf(row, place);
      expect(Math.abs(parent.e ** 2 - parent.px ** 2 - parent.py ** 2 - parent.pz ** 2 - parent.m ** 2)).toBeLessThan(
        1e-8,
      );
      expect(parent.colour === 0 || parent.colour !== parent.anticolour).toBe(true);
      expect(daughters.length > 0).toBe(parent.status === 2);
      if (daughters.length === 0) continue;
      expect(
        Math.max(...['e', 'px', 'py', 'pz'].map((key) => Math.abs(total(daughters, (own) => own[key]) - parent[key]))),
      ).toBeLessThan(1e-10);
      expect(total(daughters, ({ id }) => quantumNumbers(id).threeCharge)).toBe(quantumNumbers(parent.id).threeCharge);
    }
  }
  expect([...new Set(rows.flatMap(finalIds))].sort((a, b) => a - b)).toEqual([
    -12, -11, -5, -2, -1, 1, 2, 5, 11, 12, 21, 1000022,
  ]);
});

test('channels follow their fractions, and an antiparticle takes the conjugates', async () => {
  const { rows } = await decayed(parents(-24, 80.4, 100_000), 'DECAY 24 2.1\n 0.3 2 -11 12\n 0.7 2 2 -1');
  expect(new Set(rows.map((row) => finalIds(row).join()))).toEqual(new Set(['11,-12', '-2,1']));
  expectAgreement(mean(rows.map((row) => Number(finalIds(row)[0] === 11))), 0.3, 0, 0.005);
});

test('a two-body decay is isotropic in the rest frame', async () => {
  const { rows } = await decayed(parents(23, 91, 60_000), 'DECAY 23 2.5\n 1 2 11 -11');
  // For massless daughters the energy is flat between (E ∓ p)/2.
  const cosines = rows.map(({ particles }) => (2 * particles[2].e - Math.hypot(91, 300)) / 300);
  expectAgreement(mean(cosines.map((cos) => cos * cos)), 1 / 3, 0, 0.005);
  expectAgreement(mean(cosines.map((cos) => 1 + cos)), 1);
});

test('three massive bodies fill the Dalitz plot evenly', async () => {
  const [mass, m1, m2, m3] = [500, 200, 91.188, 30];
  const { rows } = await decayed(
    parents(1000023, mass, 60_000, { pz: 0 }),
    `BLOCK MASS\n 1000023 500\n 1000022 ${m1}\n 36 ${m3}\nDECAY 1000023 1\n 1 3 1000022 23 36`,
    'breit_wigner off',
  );
  for (const [place, own, a, b] of [
    [2, m1, m2, m3],
    [4, m3, m1, m2],
  ]) {
    // dΓ/dE is the momentum times the other pair's two-body phase space.
    const top = (mass ** 2 + own ** 2 - (a + b) ** 2) / (2 * mass);
    const energies = Array.from({ length: 4000 }, (_, k) => own + ((k + 0.5) / 4000) * (top - own));
    const density = (e) => {
      const s = mass ** 2 + own ** 2 - 2 * mass * e;
      return (Math.sqrt(e * e - own * own) * Math.sqrt((s - (a + b) ** 2) * (s - (a - b) ** 2))) / s;
    };
    expectAgreement(
      mean(rows.map(({ particles }) => particles[place].e - own)),
      total(energies, (e) => (e - own) * density(e)) / total(energies, density),
    );
  }
});

test('eight bodies near their threshold share the kinetic energy equally', async () => {
  const { rows } = await decayed(
    parents(35, 808, 20_000, { pz: 0 }),
    `BLOCK MASS\n 35 808\n 36 100.99\nDECAY 35 1\n 1 8${' 36'.repeat(8)}`,
  );
  for (const place of [2, 9])
    expectAgreement(mean(rows.map(({ particles }) => particles[place].e - 100.99)), 0.01, 0, 0.006);
});

test('a long-lived particle flies βγcτ', async () => {
  const tables = 'BLOCK MASS\n 1000022 100\nDECAY 1000022 1.973269804e-14\n 1 2 1000039 22';
  const path = parents(1000022, 100, 60_000);
  const { rows } = await decayed(path, tables);
  // cτ = 10 mm and βγ = 3.
  const lengths = rows.map(({ particles }) => particles[3].vz / 1e12);
  expectAgreement(mean(lengths), 30, 0, 0.005);
  expectAgreement(mean(lengths.map((length) => Number(length > 30))), Math.exp(-1), 0, 0.006);
  const [parent, , , photon] = rows[0].particles;
  expectRelative(photon.vt, (parent.lifetime * parent.e) / 100, 1e-12);
  expect((await decayed(path, tables, 'max_ctau 5', { events: 1 })).rows[0].particles.length).toBe(2);
  expect((await decayed(path, tables, 'vertices off', { events: 1 })).rows[0].particles[3]).toEqual({
    ...photon,
    vt: undefined,
    vx: undefined,
    vy: undefined,
    vz: undefined,
  });
});

test('two tables give the same events in either order', async () => {
  const [top, w, path] = [
    'DECAY 6 1.5\n 1 2 5 24\n',
    'DECAY 24 2.1\n 0.5 2 -11 12\n 0.5 2 4 -3\n',
    parents(6, 173, 50, { tags: [501, 0] }),
  ];
  const [first, second] = [await decayed(path, top + w), await decayed(path, w + top)];
  expect(first.rows).toEqual(second.rows);
  expect(first.rows.every((row) => finalIds(row).length === 3)).toBe(true);
});

test('a channel that is switched off lowers the cross section, the variations and the terms alike', async () => {
  const text = readFileSync('cards/top-decays.slha', 'utf8').replaceAll('0.338', '-0.338');
  const options = { events: 500, scales: '2:2' };
  const [all, leptons] = [await runAndAnalyze('top-decays', options), await runAndAnalyze({ text }, options)];
  for (const k of [0, 1]) expectRelative(leptons.variations[k].value, 0.324 ** 2 * all.variations[k].value, 1e-12);
  expect(leptons.overweights).toEqual(all.overweights);
});

describe('a channel that is closed on shell', () => {
  test('is switched off if it is far from open', async () => {
    const { rows, warnings } = await decayed(parents(25, 125, 200), 'DECAY 25 0.004\n 0.5 2 6 -6\n 0.5 2 22 22');
    expect(new Set(rows.flatMap(finalIds))).toEqual(new Set([22]));
    expect(warnings).toEqual([
      expect.stringMatching(/card:6: h -> t t~ \(50% of its decays\): closed on shell, and switched off/),
    ]);
  });

  test('leaves the particle final if it is the only one', async () => {
    const { rows, warnings } = await decayed(parents(25, 125, 3), 'DECAY 25 0.004\n 1 2 6 -6');
    expect([rows[0].particles.length, warnings]).toEqual([
      2,
      [expect.stringMatching(/no channel open, 3 h stay final/)],
    ]);
  });

  test('goes off shell if its daughters are broad: H -> W W*', async () => {
    const { rows, warnings } = await decayed(
      parents(25, 125, 20_000),
      'BLOCK MASS\n 24 80.4\nDECAY 25 0.004\n 1 2 24 -24\nDECAY 24 2.1\n 1 2 -11 12',
    );
    expect(warnings).toEqual([expect.stringMatching(/made with daughters off shell/)]);
    const grid = Array.from({ length: 909 }, (_, k) => (k + 0.5) / 10);
    const shape = (m) => m / ((m * m - 80.4 ** 2) ** 2 + (80.4 * 2.1) ** 2);
    const density = (a, b) =>
      a + b < 125 ? shape(a) * shape(b) * Math.sqrt((125 ** 2 - (a + b) ** 2) * (125 ** 2 - (a - b) ** 2)) : 0;
    const integral = (value) => total(grid, (a) => total(grid, (b) => value(a, b) * density(a, b)));
    expectAgreement(
      mean(rows.map(({ particles }) => Math.min(particles[2].m, particles[3].m))),
      integral(Math.min) / integral(() => 1),
    );
  });
});

describe('colour', () => {
  const SEXTET =
    'BLOCK QNUMBERS 9000006\n 1 4\n 3 6\n 4 1\nBLOCK MASS\n 9000006 500\n 1000021 900\n 1000022 100\n 1000006 500\n';
  test.each([
    ['a singlet into three gluons', 25, 125, [0, 0], 'DECAY 25 1\n 1 3 21 21 21', []],
    ['a singlet into two pairs and a gluon', 25, 125, [0, 0], 'DECAY 25 1\n 1 5 1 -1 2 -2 21', []],
    ['a triplet into a triplet and a gluon', -6, 173, [0, 501], 'DECAY 6 1\n 1 2 4 21', []],
    ['a sextet into two quarks', 9000006, 500, [501, -502], 'DECAY 9000006 1\n 1 2 2 2', []],
    ['an octet into a sextet and two antiquarks', 1000021, 900, [501, 502], 'DECAY 1000021 1\n 1 3 9000006 -2 -2', []],
    ['a singlet into three quarks, at a junction', 1000022, 100, [0, 0], 'DECAY 1000022 1\n 1 3 2 1 3', [1, 1, 1]],
    [
      'a triplet into two antiquarks, at a junction',
      1000006,
      500,
      [501, 0],
      'DECAY 1000006 1\n 1 2 -1 -3',
      [-1, -1, -1],
    ],
    ['an octet into three quarks, at a junction', 1000021, 900, [501, 502], 'DECAY 1000021 1\n 1 3 2 1 3', [1, 1, 1]],
  ])('%s', async (_, id, mass, tags, table, open) => {
    for (const row of (await decayed(parents(id, mass, 30, { tags }), SEXTET + table)).rows) {
      expect([row.particles[0].status, openTags(row)]).toEqual([2, open]);
      for (const { id: own, colour, anticolour } of row.particles.slice(2)) {
        const expected = own === 21 ? [1, 1] : own === 9000006 ? [1, -1] : own > 0 ? [1, 0] : [0, 1];
        expect([Math.sign(colour), Math.sign(anticolour), colour === anticolour]).toEqual([...expected, false]);
      }
    }
  });

  test("in t -> u d~ b the top's line goes to the b", async () => {
    const { rows } = await decayed(parents(6, 173, 5, { tags: [501, 0] }), 'DECAY 6 1\n 1 3 2 -1 5');
    expect(rows.map(({ particles }) => particles[4].colour)).toEqual(new Array(5).fill(501));
  });
});

test("the events' own header serves when the card has no channels, and the stored card runs again", async () => {
  const path = parents(1000021, 900, 20, { tags: [501, 502], header: `<slha>\n${SUSY}\n</slha>` });
  const { rows, card } = await decayed(path, '', 'stable t');
  expect(rows.flatMap(finalIds).filter((id) => Math.abs(id) === 6).length).toBeGreaterThan(0);
  await run({ text: card }, { output: `${path}.again.arrow` });
  expect(readFileSync(`${path}.again.arrow`).equals(readFileSync(`${path}.arrow`))).toBe(true);
});

test('decayed tops are still objects, and their quarks make jets', async () => {
  const { histograms } = await runAndAnalyze('top-decays', { events: 200, hist: ['m(t1):1:172:174', 'njets:1:2:7'] });
  for (const { entries } of histograms) expect(entries).toEqual([0, 200, 0]);
});

test.each([
  ['DECAY 6 1.5\n 1 2 5 -24', /card:6: .*charge/],
  ['DECAY 6 1.5\n 1 2 5 4000024', /card:6: the particle 4000024 is unknown.*QNUMBERS/],
  ['DECAY 6 1.5\n 1 2 5 37', /card:6: the mass of 37 is unknown/],
  ['DECAY 6 1.5\n 1 9 5 24 22 22 22 22 22 22 22', /card:6: .*2 to 8 daughters/],
  ['BLOCK QNUMBERS 77\n 1 2\n 3 1\nBLOCK MASS\n 77 1\nDECAY 6 1.5\n 1 2 77 22', /cannot conserve colour/],
  ['DECAY 6 1.5\n -1 2 5 24', /every open channel of t is switched off/],
  ['DECAY 6 1.5', /card:3: BLOCK DECAYS finds no DECAY table with channels/],
])('%j is refused', async (tables, message) => {
  await expect(decayed(parents(6, 173, 1, { tags: [501, 0] }), tables)).rejects.toThrow(message);
});
