/** Particlization on real surfaces, against a separate integrator, iS3D2, iSS and frzout. PARTONIC_LONG=1 samples ten million hadrons in each case. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { RandomStream } from '../../dist/core/random/stream.js';
import { readHadrons } from '../../dist/formats/hadrons/read.js';
import { Input } from '../../dist/formats/input.js';
import { CELL, CELL_SIZE, SurfaceBuilder } from '../../dist/formats/surface/cells.js';
import { readSurface } from '../../dist/formats/surface/read.js';
import { FlatDecay } from '../../dist/generator/decays/phase-space.js';
import { builtInHadrons } from '../../dist/generator/hadrons/from-card.js';
import { Gas } from '../../dist/generator/hadrons/gas.js';
import { Stretch } from '../../dist/generator/hadrons/stretch.js';
import { tablesOf, total } from '../support/cascade.js';
import { expectNear, expectRelative, partonic, ROOT, scratch } from '../support/harness.js';
import { expectTwins, oneCell } from '../support/surfaces.js';
import { reference, referenceJson, referenceRows, withReference } from './peers.js';

const HADRONS = process.env.PARTONIC_LONG ? 1e7 : 4e5;
const file = (path) => reference(`particlization/${path}`);
const results = (name, otherwise) => referenceJson(`particlization/results/${name}.json`, otherwise);
const FORMATS = {
  'music.bin': 'music-binary',
  'music.txt': 'music-text',
  'is3d.dat': 'is3d',
  'osu.dat': 'osu',
  'dat.gz': 'vhlle',
};
const formatOf = (name) => FORMATS[name.split('.').slice(-2).join('.')];
const listOf = (name) => (name === 'hadron-facts.tsv' ? builtInHadrons() : readHadrons(file(`hadrons/${name}`)));
const onOff = (value) => (value === false ? 'off' : 'on');

function cardOf({ surface, hadrons, df, flux = 'outflow', clip, skip_inward: skips, thermo, diffusion }, keys) {
  const list =
    hadrons === 'hadron-facts.tsv'
      ? ''
      : `BLOCK HADRONS; list ${hadrons.startsWith('/') ? hadrons : file(`hadrons/${hadrons}`)};`;
  const switches = `df ${df}; flux ${flux}; clip ${onOff(clip)}; skip_inward ${onOff(skips)}; thermo ${thermo}; diffusion ${onOff(diffusion)}`;
  return `${list} BLOCK SURFACE; file ${file(`surfaces/${surface}`)}; format ${formatOf(surface)}; boost_invariant ${onOff(surface.includes('2d'))}; BLOCK PARTICLIZATION; ${switches}; ${keys}`.trim();
}

withReference('the hadron gas', () => {
  test('its coefficients, exact and interpolated, and the stretch of PTB', () => {
    for (const [name, { species, points, ptb_at_T150: stretches = [] }] of Object.entries(
      results('gas').coefficients,
    )) {
      const thermal = listOf(name).filter(({ isThermal }) => isThermal);
      expect(thermal.length, name).toBe(species);
      for (const [isExact, tolerance] of [
        [true, 1e-6],
        [false, 1e-4],
      ])
        for (const point of points) {
          const gas = new Gas(thermal, [false, false], isExact);
          gas.at(Float64Array.of(point.T, point.muB / point.T, 0, 0), 0);
          const [AT, AB, AE, AV, AQ] = gas.grad;
          const found = {
            n: gas.density,
            e: gas.energy,
            P: gas.pressure,
            nB: gas.baryons,
            AT,
            AB,
            AE,
            AV,
            AQ,
            G: gas.g,
            F: gas.f,
            bPi: gas.betaBulk,
            bV: gas.betaDiffusion,
            bpi: gas.betaShear,
          };
          for (const [key, value] of Object.entries(found))
            expectNear(value, point[key], tolerance * Math.abs(point[key]) + 1e-10, `${name} ${key}`);
        }
      const stretch = new Stretch(thermal);
      for (const { lambda, Z, Pi_over_P: share } of stretches) {
        stretch.solve(0.15, share);
        expectRelative(stretch.factor, 1 + lambda, 1e-6);
        expectRelative(stretch.norm, Z, 1e-6);
      }
    }
  });

  test('the moments of a static cell', async () => {
    for (const { input, moments } of results('gas').static_cell.cases)
      for (const [name, expected] of Object.entries(moments)) {
        const [df, clips] = name.replace('ideal', 'none').split('-');
        const through = async (sigma) => {
          const surface = oneCell({
            sigma,
            T: input.T,
            muB: input.muB,
            shear: [input.pi_xx, input.pi_xy, 0, input.pi_yy, 0],
            bulk: input.Pi,
            current: [input.Vx, 0, 0],
          });
          const { yields } = await tablesOf(
            `${surface}; BLOCK PARTICLIZATION; method integrate; tables none; df ${df}; flux signed; skip_inward off; clip ${clips ? 'on' : 'off'}`,
          );
          const baryon = (id) => builtInHadrons().find((hadron) => hadron.id === id).baryon;
          return {
            ...Object.fromEntries(
              ['value', 'energy', 'px', 'py'].map((key) => [key, total(yields, (row) => row[key])]),
            ),
            baryons: total(yields, (row) => row.value * baryon(row.id)),
          };
        };
        const [time, side] = [await through([1, 0, 0, 0]), await through([0, 1, 0, 0])];
        const pressure = results('gas').coefficients['hadron-facts.tsv'].points.find(({ muB }) => muB === input.muB).P;
        const pairs = [
          [time.value, expected.n],
          [time.energy, expected.e],
          [time.baryons, expected.nB],
          [side.energy, expected.T0x],
          [side.baryons, expected.Vx],
          [side.px, pressure + expected.Pi + expected.pi_xx],
          [side.py, expected.pi_xy],
        ];
        for (const [k, [found, value]] of pairs.entries()) expectNear(found, value, 1e-4 * expected.e, `${name} ${k}`);
      }
  });

  test('the backflow of one cell', async () => {
    for (const { sigma0, sigma, ...expected } of results('gas').backflow.cases) {
      const { yields } = await tablesOf(
        `${oneCell({ sigma: [sigma0, 0, sigma, 0] })}; BLOCK PARTICLIZATION; method integrate; species 211 2212; skip_inward off; refine 2`,
      );
      for (const { id, value, backward } of yields) {
        expectRelative(value, expected[id].forward, 1e-4);
        expectNear(backward, expected[id].backward, 1e-4 * value);
      }
    }
  });

  test('the energy of a daughter in flat phase space', () => {
    const [decay, random, draws] = [new FlatDecay(), new RandomStream({ engine: 'xoshiro', seed: 1 }, 'test', 0), 1e6];
    const massOf = (code) => builtInHadrons().find(({ id }) => id === code).mass;
    for (const { parent, daughters, mean_E: mean, sd_E: spread } of results('gas').phase_space.cases) {
      const mass = massOf(parent);
      decay.masses.set(daughters.map(massOf));
      let [first, second, fourth] = [0, 0, 0];
      for (let draw = 0; draw < draws; draw++) {
        decay.parent.set([mass, 0, 0, 0]);
        decay.sample(mass, daughters.length, random);
        const shift = decay.momenta[0] - mean;
        [first, second, fourth] = [first + shift, second + shift ** 2, fourth + shift ** 4];
      }
      expectNear(first / draws, 0, (4 * spread) / Math.sqrt(draws), `${parent}`);
      expectNear(second / draws, spread ** 2, 4 * Math.sqrt((fourth / draws - spread ** 4) / draws), `${parent}`);
    }
  });

  test('feed-down by kind', async () => {
    for (const [kinds, densities] of Object.entries(results('gas').feed_down.densities).slice(1)) {
      const { yields } = await tablesOf(
        `${oneCell({})}; BLOCK PARTICLIZATION; method integrate; tables none; species ${Object.keys(densities).join(' ')}; BLOCK DECAYS; hadrons ${kinds.replaceAll('+', ' ')}`,
      );
      for (const { id, value } of yields)
        expectNear(value, densities[id], 1e-5 * densities[id] + 1e-15, `${kinds} ${id}`);
    }
  });

  test("SMASH's channels are split by isospin, and conserve the charges", () => {
    const hadrons = readHadrons(file('hadrons/smash-particles.txt'), file('hadrons/smash-decaymodes.txt'));
    const byId = new Map(hadrons.map((hadron) => [hadron.id, hadron]));
    const { parent, channels } = results('gas').smash_channels;
    const spelt = (ratio, ids) => `${ratio.toFixed(6)} ${ids.toSorted()}`;
    expect(
      byId
        .get(parent)
        .channels.map(({ ratio, daughters }) => spelt(ratio, daughters))
        .sort(),
    ).toEqual(channels.map((own) => spelt(...own)).sort());
    for (const hadron of hadrons.filter(({ kind }) => kind === 'strong'))
      for (const { daughters } of hadron.channels.filter((channel) => channel.daughters.every((id) => byId.has(id))))
        for (const key of ['baryon', 'charge'])
          expect(
            total(daughters, (id) => byId.get(id)[key]),
            `${hadron.name} ${daughters}`,
          ).toBe(hadron[key]);
  });
});

withReference('surfaces', () => {
  test.each(Object.entries(results('surfaces', { surfaces: {} }).surfaces))('%s is read', async (name, expected) => {
    const builder = new SurfaceBuilder(name.includes('2d'));
    await readSurface(new Input(file(`surfaces/${name}`)), { format: formatOf(name) }, builder);
    const [block] = builder.finish().blocks;
    const cells = Array.from({ length: block.length / CELL_SIZE }, (_, k) =>
      block.subarray(CELL_SIZE * k, CELL_SIZE * (k + 1)),
    );
    const part = (cell, key, from, count) => [...cell.subarray(CELL[key] + from, CELL[key] + from + count)];
    const shearNorm = ([xx, xy, xz, yy, yz]) =>
      Math.hypot(xx, yy, xx + yy, ...[xy, xz, yz].map((own) => Math.SQRT2 * own));
    expect(cells.length).toBe(expected.cells);
    expectRelative(
      total(cells, (cell) => cell[CELL.sigma]),
      expected.sum_sigma0,
      1e-6,
    );
    expectRelative(
      total(cells, (cell) => Math.hypot(...part(cell, 'sigma', 1, 3))),
      expected.sum_abs_sigma,
      1e-6,
    );
    expectRelative(
      total(cells, (cell) => shearNorm(part(cell, 'shear', 0, 5))),
      expected.sum_pi_norm,
      1e-6,
    );
    expectRelative(
      total(cells, (cell) => cell[CELL.bulk]),
      expected.sum_Pi,
      1e-6,
    );
    expectNear(
      total(cells, (cell) => Math.hypot(...part(cell, 'diffusion', 0, 3))),
      expected.sum_abs_V,
      1e-6,
    );
    const { u, sigma_lrf: sigma, pi_lrf_xx_xy_xz_yy_yz_zz: shear, V_lrf: current } = expected.first_cell;
    for (const [key, values] of Object.entries({ u: u.slice(1), sigma, shear: shear.slice(0, 5), diffusion: current }))
      for (const [k, value] of values.entries())
        expectNear(cells[0][CELL[key] + k], value, 1e-6 * Math.abs(value) + 1e-15, key);
  });

  const { cases = [], after_decays: [decayed] = [] } = results('quadrature', {});
  const label = (own) => `${own.surface}, ${own.df}, ${own.flux}${own.diffusion ? '' : ', no diffusion'}`;

  test.each(cases.map((own) => [label(own), own]))('%s: integrated, and sampled', async (_, own) => {
    const [{ spectra: rapidities, bin_edges: edges = [0, 20] }, loose] = [
      own.species[211],
      own.df === 'ptm' && own.diffusion && own.surface.includes('baryon') ? 5 : 1,
    ];
    const grids = `pt ${own.pT.join(' ')}; y ${rapidities.map(({ y }) => y).join(' ')}; tau_bins ${edges.join(' ')}; r_bins ${edges.join(' ')}`;
    const species = `species ${Object.keys(own.species).join(' ')}`;
    const found = await tablesOf(cardOf(own, `method integrate; ${species}; tables spectra spacetime; ${grids}`));
    expectNear(found.cells[0].broken, own.cells_broken_down ?? 0, loose > 1 ? 3.5 : 1.5);
    for (const [id, expected] of Object.entries(own.species)) {
      const rows = (name) => found[name].filter((row) => row.id === Number(id));
      const [yields] = rows('yields');
      for (const [ours, theirs] of Object.entries({ value: 'N', mean_pt: 'mean_pT', energy: 'energy' }))
        if (expected[theirs]) expectRelative(yields[ours], expected[theirs], 5e-4 * loose, `${id} ${ours}`);
      for (const [ours, theirs] of Object.entries({ v2: 'v2_cos', v2_sine: 'v2_sin' }))
        expectNear(yields[ours], expected[theirs], 5e-4 * loose, `${id} ${ours}`);
      expectNear(yields.backward, expected.N_backward, 5e-4 * loose * Math.abs(expected.N), `${id} backward`);
      for (const [k, value] of expected.spectra.flatMap(({ dN }) => dN).entries())
        expectRelative(rows('spectra')[k].value, value, 1e-3 * loose, JSON.stringify(rows('spectra')[k]));
      // Where a signed spectrum nearly vanishes, v2 is far above 1.
      for (const [k, value] of expected.spectra.flatMap(({ v2_cos: v2 }) => v2).entries())
        expectNear(
          rows('flow')[k].value,
          value,
          5e-4 * loose * Math.max(1, Math.abs(value)),
          JSON.stringify(rows('flow')[k]),
        );
      for (const name of ['tau', 'r'])
        for (const [k, value] of (expected[`N_in_${name}_bins`] ?? []).entries())
          expectNear(rows(`dn_d${name}`)[k].value, value, 1e-3 * value + 1e-15, `${name} ${k}`);
    }
    if (own.flux === 'signed' && !['none', 'ptm'].includes(own.df) && !process.env.PARTONIC_LONG) return;
    expectTwins(
      await tablesOf(
        cardOf(
          own,
          `method compare; ${species}; hadrons ${HADRONS}; tables dn_dpt spacetime; pt_bins 0.2 0.4 0.6 0.8; y_max 0.2; phi_points 16`,
        ),
      ),
    );
  });

  test('yields, mean pT and v2 after decays', async () => {
    const keys = `species ${Object.keys(decayed.dNdy).join(' ')}; tables none; hadrons ${2 * HADRONS}; method compare; BLOCK DECAYS`;
    const { yields, yields_grid: smooth } = await tablesOf(cardOf(decayed, keys));
    for (const [
      k,
      { id, value, error, mean_pt: pt, mean_pt_error: ptError, v2, v2_error: v2Error },
    ] of yields.entries()) {
      expectRelative(smooth[k].value, decayed.dNdy[id], 1e-3);
      expectNear(value, decayed.dNdy[id], 4 * error);
      const expected = decayed.sampled[id];
      if (expected === undefined) continue;
      expectNear(pt, expected.mean_pT, 4 * Math.hypot(ptError, expected.mean_pT_error));
      expectNear(v2, expected.v2_cos, 4 * Math.hypot(v2Error, expected.v2_error));
    }
  });

  const PAPER = { hadrons: 'pdg-smash.dat', thermo: 'surface' };

  test.each(results('peers', { is3d2_continuous: { cases: [] } }).is3d2_continuous.cases)(
    'the spectra and v2 of iS3D2: $surface, $df',
    async (own) => {
      const { spectra, flow } = await tablesOf(
        cardOf(
          { ...PAPER, ...own },
          `method integrate; species ${Object.keys(own.species).join(' ')}; pt ${own.pT.join(' ')}; y ${own.y.join(' ')}`,
        ),
      );
      const all = (name) => Object.values(own.species).flatMap((species) => species[name].flat());
      for (const [k, value] of all('dN').entries())
        expectRelative(spectra[k].value, value, 1e-3, JSON.stringify(spectra[k]));
      for (const [k, value] of all('v2_cos').entries()) expectNear(flow[k].value, value, 5e-4, JSON.stringify(flow[k]));
    },
  );

  test('the sampled yields of iS3D2', async () => {
    for (const own of results('peers').is3d2_sampled.cases) {
      const { yields } = await tablesOf(cardOf({ ...PAPER, ...own }, `species 211 321 2212; hadrons ${HADRONS}`));
      for (const { id, value, error } of yields)
        expectNear(value, own.dNdy[id][0], 4 * Math.hypot(error, own.dNdy[id][1]), own.df);
    }
  });

  test('the yields of iSS', async () => {
    const own = {
      surface: 'pbpb-2d.music.bin',
      hadrons: 'pdg-smash.dat',
      df: 'ce',
      flux: 'signed',
      clip: false,
      skip_inward: false,
      thermo: 'gas',
    };
    const { yields } = await tablesOf(cardOf(own, 'method integrate; tables none; species 211 321 2212'));
    for (const { id, value } of yields) expectRelative(value, results('peers').iss.dNdy[id], 0.01, `${id}`);
  });

  test('the sampled yields of frzout', async () => {
    const lines = referenceRows('particlization/hadrons/frzout-species.tsv').flatMap(
      ({ id, mass_GeV: mass, degeneracy, B, anti }) =>
        (anti && B === 0 ? [id, -id] : [id]).map(
          (code) => `${code} h${code} ${mass} 0 ${degeneracy} ${B} 0 0 0 1 0 0\n`,
        ),
    );
    const hadrons = join(scratch({ 'pdg.dat': lines.join('') }), 'pdg.dat');
    for (const own of results('peers').frzout_sampled.cases) {
      const { yields } = await tablesOf(
        cardOf({ ...own, hadrons, thermo: 'gas', skip_inward: false }, `species 211 321 2212; hadrons ${HADRONS}`),
      );
      for (const row of yields)
        for (const [ours, error, theirs] of [
          ['value', 'error', 'dNdy'],
          ['mean_pt', 'mean_pt_error', 'mean_pT'],
          ['v2', 'v2_error', 'v2_cos'],
        ])
          expectNear(
            row[ours],
            own.species[row.id][theirs][0],
            4 * Math.hypot(row[error], own.species[row.id][theirs][1]),
            `${own.surface} ${own.df} ${row.id} ${ours}`,
          );
    }
  });

  test.each([
    ['music', 'pbpb-2d.music.bin'],
    ['is3d', 'pbpb-2d.is3d.dat'],
    ['vhlle', 'auau-3d.vhlle.dat.gz'],
    ['osu', 'event-2d.osu.dat'],
  ])('the example card for %s runs', (name, surface) => {
    const folder = scratch();
    const { status, stderr } = partonic(folder, [
      'run',
      join(ROOT, `examples/surface-${name}.slha`),
      '--set',
      `SURFACE.file=${file(`surfaces/${surface}`)}`,
      '-n',
      '2',
      '-o',
      'h.oscar',
    ]);
    expect(status, stderr).toBe(0);
    expect(readFileSync(join(folder, 'h.oscar'), 'utf8').split('\n').length).toBeGreaterThan(500);
  });

  test.each([
    ['pdg-urqmd.dat', ''],
    ['pdg-smash.dat', ''],
    ['smash-particles.txt', `decays ${file('hadrons/smash-decaymodes.txt')};`],
  ])('the decays of %s are sampled as they are summed', async (name, more) => {
    const found = await tablesOf(
      `${oneCell({ sigma: [1000, 0, 0, 0] })}; BLOCK HADRONS; list ${file(`hadrons/${name}`)}; ${more} BLOCK PARTICLIZATION; method compare; tables none; species 211 -321 2212 -3122; hadrons 2e5; BLOCK DECAYS`,
    );
    expectTwins(found);
    expect(found.warnings.join()).toMatch(/channels that are closed/);
  });
});
