import { runAndAnalyze } from 'partonic/analysis';
import { loadAmplitude, loadPdf, run } from 'partonic/generator';
import { describe, expect, test } from 'vitest';
import { dot, generate, legMomenta } from '../support/events.js';
import { card, expectAgreement, expectRelative, scratch } from '../support/harness.js';
import { TOY, writeSet } from '../support/pdf-sets.js';

const [PB, ALPHA] = [3.893793721e8, 1 / 132.507];
const crossSection = async (blocks, events = 100_000) => (await run(card(blocks), { events })).crossSection;

function midpoint(f, low, high, steps = 400) {
  const step = (high - low) / steps;
  return Array.from({ length: steps }, (_, k) => f(low + (k + 0.5) * step) * step).reduce((a, b) => a + b);
}

describe('cross sections', () => {
  const farZ = { MASS: ['23 1e5', '24 8e4'] };

  test('e+ e- > mu+ mu- is 4πα²/3s, for unequal beams too', async () => {
    const found = await crossSection({ PROCESS: ['generate e+ e- > mu+ mu-'], BEAMS: ['energies 3 12'], ...farZ });
    expectAgreement(found, (PB * 4 * Math.PI * ALPHA ** 2) / (3 * 144));
  });

  test('g g > h is the gluon luminosity times G_F α_s²/(288 √2 π)', async () => {
    const tau = (125 / 13000) ** 2;
    const luminosity = midpoint(
      (y) => TOY[21](Math.sqrt(tau) * Math.exp(y)) * TOY[21](Math.sqrt(tau) * Math.exp(-y)),
      Math.log(tau) / 2,
      -Math.log(tau) / 2,
    );
    const found = await crossSection({
      PROCESS: ['generate p p > h'],
      MODEL: ['heavy_top on'],
      PDF: [`set ${writeSet(scratch(), 'toy')}`],
    });
    expectAgreement(found, (PB * 1.16639e-5 * 0.118 ** 2 * luminosity) / (288 * Math.SQRT2 * Math.PI));
  });

  test.each(['p p', 'p p~'])('photon exchange in %s sums the flavours and both directions', async (beams) => {
    const s = 4 * 100 * 400;
    const pairs = [
      [2, 4 / 9],
      [1, 1 / 9],
    ].flatMap(([q, charge]) => [q, -q].map((id) => [id, beams === 'p p' ? -id : id, charge]));
    const atMass = (m) => {
      const root = m / Math.sqrt(s);
      const partons = (y) =>
        pairs.reduce(
          (sum, [a, b, charge]) => sum + charge * TOY[a](root * Math.exp(y)) * TOY[b](root * Math.exp(-y)),
          0,
        );
      return ((8 * Math.PI * ALPHA ** 2) / (9 * m ** 3)) * midpoint(partons, Math.log(root), -Math.log(root));
    };
    const blocks = {
      BEAMS: [`particles ${beams}`, 'energies 100 400'],
      CUTS: ['dilepton_mass 20 40'],
      SCALES: ['muf 30'],
      PDF: [`set ${writeSet(scratch(), 'toy')}`],
    };
    expectAgreement(
      await crossSection({ PROCESS: ['generate p p > mu+ mu-'], ...blocks, ...farZ }),
      PB * midpoint(atMass, 20, 40),
    );
  });

  test.each(['e- p', 'p e-'])('deep inelastic scattering with beams %s follows F2', async (beams) => {
    const s = 4 * 27.5 * 920;
    const f2 = (x) => (4 / 9) * (TOY[2](x) + TOY[-2](x)) + (TOY[1](x) + TOY[-1](x)) / 9;
    const atQ2 = (q2) =>
      midpoint((y) => ((2 * Math.PI * ALPHA ** 2) / (y * q2)) * (1 + (1 - y) ** 2) * f2(q2 / (s * y)), 0.1, 0.8);
    const blocks = {
      BEAMS: [`particles ${beams}`],
      CUTS: ['q2 10 1000', 'inelasticity 0.1 0.8'],
      PDF: [`set ${writeSet(scratch(), 'toy')}`],
    };
    const expected = PB * midpoint((log) => atQ2(Math.exp(log)), Math.log(10), Math.log(1000));
    expectAgreement(await crossSection({ PROCESS: ['generate e- p > e- j'], ...blocks, ...farZ }, 300_000), expected);
  });

  test('three JADE-like jets follow (x1² + x2²)/((1-x1)(1-x2))', async () => {
    const y = 0.05;
    const inner = (a) => midpoint((b) => ((1 - a) ** 2 + (1 - b) ** 2) / (a * b), y, 1 - y - a);
    const rate = ((0.118 * 4) / 3 / (2 * Math.PI)) * midpoint(inner, y, 1 - 2 * y);
    const born = (PB * 4 * Math.PI * ALPHA ** 2 * (11 / 3)) / (3 * 400);
    const blocks = {
      BEAMS: ['energies 10 10'],
      CUTS: [`jets jade ${y}`],
      QCD: ['alpha_s 0.118 20'],
      SCALES: ['mur sqrts'],
    };
    expectAgreement(
      await crossSection({ PROCESS: ['generate e+ e- > j j j'], ...blocks, ...farZ }, 200_000),
      born * rate,
    );
  });

  test('unweighted events give the same distribution, and keep their overweights', async () => {
    const options = { hist: ['pt(t1):10:0:400'], output: [] };
    const weighted = await runAndAnalyze('top-pair', { ...options, events: 400_000 });
    const unweighted = await runAndAnalyze('top-pair', {
      ...options,
      events: 200_000,
      seed: 2,
      set: ['RUN.unweight=on'],
    });
    expectAgreement(unweighted.crossSection, weighted.crossSection.value, weighted.crossSection.error);
    const [a, b] = [weighted.histograms[0], unweighted.histograms[0]];
    // 29.6 is exceeded by one in a thousand χ² of ten bins.
    expect(
      a.values.reduce((sum, value, k) => sum + (value - b.values[k]) ** 2 / (a.errors[k] ** 2 + b.errors[k] ** 2), 0),
    ).toBeLessThan(29.6);
    const { rows, result } = await generate('top-pair', { events: 20_000, set: ['RUN.unweight=on'] });
    const unit = Math.min(...rows.map(({ weight }) => Math.abs(weight)));
    expect(rows.filter(({ weight }) => Math.abs(weight) > unit).length).toBe(result.overweights.events);
    expect(result.overweights.events).toBeGreaterThan(0);
    expect(result.overweights.share).toBeLessThan(0.005);
  });
});

const THREE_CHARGE = { 1: -1, 2: 2, 3: -1, 4: 2, 5: -1, 6: 2, 11: -3, 13: -3, 24: 3 };
const QUICK = ['INTEGRATION.iterations=1', 'INTEGRATION.points=5000'];

describe('every event', () => {
  test.each(['multijet', 'w-jets', 'dis', 'ee-jets', 'higgs', 'top-pair', 'diboson'])(
    'of %s conserves momentum, charge and colour, and its terms give its weight',
    async (name) => {
      const { rows } = await generate(name, { events: 2000, set: QUICK });
      const pdf = await loadPdf('mstw2008-lo');
      const worst = { momentum: 0, shell: 0, terms: 0 };
      for (const [index, row] of rows.entries()) {
        const legs = row.particles.slice(2);
        const sign = (leg) => (leg.status === 1 ? -1 : 1);
        const energy = legs[0].e + legs[1].e;
        const missing = ['e', 'px', 'py', 'pz'].map((mu) => legs.reduce((sum, leg) => sum + sign(leg) * leg[mu], 0));
        worst.momentum = Math.max(worst.momentum, Math.hypot(...missing) / energy);
        worst.shell = Math.max(
          worst.shell,
          ...legs.map(({ e, px, py, pz, m }) => Math.abs(Math.hypot(px, py, pz, m) - e) / energy),
        );
        expect(row.event).toBe(BigInt(index));
        expect(
          legs.reduce((sum, leg) => sum + sign(leg) * Math.sign(leg.id) * (THREE_CHARGE[Math.abs(leg.id)] ?? 0), 0),
        ).toBe(0);
        const indices = ({ id }) => [id === 21 || (id > 0 && id < 7), id === 21 || (id < 0 && id > -7)];
        expect(legs.map(({ colour, anticolour }) => [colour > 0, anticolour > 0])).toEqual(legs.map(indices));
        const [starts, ends] = [1, -1].map((side) =>
          legs
            .map((leg) => (sign(leg) === side ? leg.colour : leg.anticolour))
            .filter(Boolean)
            .sort(),
        );
        expect(starts).toEqual([...new Set(ends)]);

        const [{ id1, id2, x1, x2, n, c0 }] = row.terms;
        const density = (side, id, x) => (row.particles[side].id === 2212 ? pdf.xf(id, x, row.muf) / x : 1);
        worst.terms = Math.max(
          worst.terms,
          Math.abs((row.alphas ** n * c0 * density(0, id1, x1) * density(1, id2, x2)) / row.weight - 1),
        );
        expect([id1, id2, x1 * row.particles[0].e, x2 * row.particles[1].e]).toEqual([
          legs[0].id,
          legs[1].id,
          legs[0].e,
          legs[1].e,
        ]);
      }
      for (const deviation of Object.values(worst)) expect(deviation).toBeLessThan(1e-9);
    },
  );

  test('takes its flavours in proportion to their own amplitudes and densities', async () => {
    // Within one group and at one point, weight/(share of the flavours) is the same for all; so the mean of
    // (sum over the group)/(own term), over the events of one flavour, is the number of events in the group.
    const mixing = { VCKMIN: ['1 0.5', '2 0.8', '3 0.1', '4 0.3'] };
    const { rows } = await generate(card({ PROCESS: ['generate u p > e+ ve'], ...mixing, SCALES: ['muf 80'] }), {
      events: 40_000,
    });
    const pdf = await loadPdf('mstw2008-lo');
    const point = legMomenta(rows[0]);
    const strengths = [-1, -3, -5].map((id) => [
      id,
      loadAmplitude(card({ PROCESS: [`generate u ${id} > e+ ve`], ...mixing })).evaluate([point])[0],
    ]);
    for (const [id, strength] of strengths) {
      const term = (flavour, own, { x2 }) => own * Math.abs(pdf.xf(flavour, x2, 80));
      const shares = rows.map(
        ({ terms: [at] }) =>
          term(id, strength, at) / strengths.reduce((sum, [other, own]) => sum + term(other, own, at), 0),
      );
      const expected = shares.reduce((a, b) => a + b);
      expect(Math.abs(rows.filter(({ terms }) => terms[0].id2 === id).length - expected)).toBeLessThan(
        4 * Math.sqrt(expected),
      );
    }
  });

  test.each([
    // The share of the flow in which the two beams' colours meet, and of that in which the first beam goes to leg 3.
    [
      'g g > g g',
      (t, u) => (t * t + u * u) / (t * t + u * u + 1),
      (legs) => legs[0].colour === legs[1].anticolour || legs[1].colour === legs[0].anticolour,
    ],
    ['u u~ > g g', (t, u) => (u * u) / (t * t + u * u), (legs) => legs[0].colour === legs[2].colour],
  ])('of %s takes a colour flow in proportion to its squared amplitude', async (process, share, isFlow) => {
    const blocks = {
      PROCESS: [`generate ${process}`],
      BEAMS: [`particles ${process.split('>')[0]}`, 'energies 100 100'],
      CUTS: ['jet_pt 50'],
    };
    const rows = (await generate(card(blocks), { events: 60_000 })).rows.filter(({ particles }) => particles[4].pz > 0);
    const shares = rows
      .map(legMomenta)
      .map((p) => share(dot(p[0], p[2]) / dot(p[0], p[1]), dot(p[1], p[2]) / dot(p[0], p[1])));
    const value = rows.filter(({ particles }) => isFlow(particles.slice(2))).length;
    expectAgreement(
      { value, error: Math.sqrt(shares.reduce((sum, p) => sum + p * (1 - p), 0)) },
      shares.reduce((a, b) => a + b),
      0,
      0.01,
    );
  });
});

test('a shorter run is the start of a longer one, and the scalar path gives the same events', async () => {
  const [long, short] = [
    await generate('top-pair', { events: 6000 }),
    await generate('top-pair', { events: 4500, set: ['RUN.kernels=scalar'] }),
  ];
  expect(short.rows).toEqual(long.rows.slice(0, 4500));
});

test('the result does not depend on the random generator', async () => {
  const [first, second] = [await run('higgs'), await run('higgs', { set: ['RUN.random=alea'] })];
  expect(second.crossSection.value).not.toBe(first.crossSection.value);
  expectAgreement(second.crossSection, first.crossSection.value, first.crossSection.error);
});

test("the card's own input serves as a PDF, and the points outside a set are counted", async () => {
  const input = {
    INPUT: ['scale 2', 'term g 1.7 -0.1 5'],
    QCD: ['order lo'],
    PDF: ['set input'],
    MODEL: ['heavy_top on'],
  };
  const { rows, result } = await generate(card({ PROCESS: ['generate g g > h'], SCALES: ['muf 2'], ...input }), {
    events: 20,
  });
  const ratios = rows.map(
    ({ weight, alphas, terms: [{ x1, x2, c0 }] }) =>
      (alphas ** 2 * c0 * TOY[21](x1) * TOY[21](x2)) / (x1 * x2 * weight),
  );
  for (const ratio of ratios) expectRelative(ratio, 1, 1e-4);
  expect(result.warnings).toEqual([]);
  expect((await run('higgs', { events: 100, set: ['SCALES.muf=0.5'] })).warnings).toEqual([
    expect.stringMatching(/extrapolated at \d+ points/),
  ]);
});

test.each([
  [{ PROCESS: ['generate e+ e- > t t~'] }, /^card:2: the beams are below threshold/],
  [{ PROCESS: ['generate e+ e- > z'], BEAMS: ['energies 50 50'] }, /needs two hadron beams/],
  [{ PROCESS: ['generate p p > j j'] }, /^card:2: the cross section diverges/],
  [{ PROCESS: ['generate p p > e+ e-'] }, /diverges.*e\+ and e-.*dilepton_mass/],
  [{ PROCESS: ['generate p p > e+ ve j j'], CUTS: ['jet_pt 20'] }, /diverges.*collinear/],
  [{ PROCESS: ['generate e+ e- > e+ e-'] }, /diverges.*along a beam/],
  [{ PROCESS: ['generate e- p > e- j'] }, /diverges/],
  [{ PROCESS: ['generate p p > t t~ a'] }, /diverges/],
  [{ PROCESS: ['generate p p > j j j'], CUTS: ['require pt(j1) > 50'] }, /diverges/],
  [{ PROCESS: ['generate p p > e+ ve'], 'DECAY 24': 0 }, /diverges.*has no width/],
  [{ PROCESS: ['generate p p > j j'], CUTS: ['jet_pt 7000'] }, /nothing can pass the cuts/],
  [
    { PROCESS: ['generate e+ e- > mu+ mu-'], CUTS: ['require pt(l1) < 0'] },
    /^card:3: none of \d+ trial points passes the cuts/,
  ],
  [{ PROCESS: ['generate e+ e- > mu+ mu-'], SCALES: ['mur sqrt(pt(l1) - 20)'] }, /^card:4: the scale .* is NaN/],
  [{ PROCESS: ['generate e+ e- > mu+ mu-'], SCALES: ['muf pt(j1)'] }, /is NaN.*object that the event lacks/],
  [{ PROCESS: ['generate e+ e- > j j j'], SCALES: ['mur 0.1'], CUTS: ['jets durham 0.01'] }, /Landau pole/],
])('%j is refused', async (blocks, message) => {
  await expect(run(card(blocks), { events: 100 })).rejects.toThrow(message);
});

test.each(['p p > w+ w-', 'p p > h j j', 'e- p > ve j', 'p p > e+ ve mu- vm~', 'p p > z z'])(
  '%s is finite without cuts',
  async (process) => {
    const { crossSection: found } = await run(card({ PROCESS: [`generate ${process}`] }), {
      events: 20_000,
      set: ['INTEGRATION.points=30000'],
    });
    expect(found.error / found.value).toBeLessThan(0.03);
  },
);
