import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { analyze, info, reweight, runAndAnalyze } from 'partonic/analysis';
import { chromium } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import { EventView, JETS } from '../../dist/generator/observables/event-view.js';
import { readRows } from '../support/events.js';
import { expectRelative, partonic, scratch } from '../support/harness.js';
import { CHROMIUM, python, reference, referenceJson, withChromium, withPython, withReference } from './peers.js';

let folder: string;
let results: Awaited<ReturnType<typeof runAndAnalyze>>;
beforeAll(async () => {
  folder = scratch();
  const options = { events: 6000, scales: 7, hist: ['pt(l1):10:0:50'] };
  results = await runAndAnalyze('drell-yan', {
    ...options,
    output: ['z.arrow', 'z.yoda', 'z.html'].map((name) => join(folder, name)),
  });
  await runAndAnalyze('drell-yan', { ...options, set: ['RUN.compression=zstd'], output: join(folder, 'zstd.arrow') });
});

withPython('Python', () => {
  test.each(['z.arrow', 'zstd.arrow'])('pyarrow and awkward read %s', (name) => {
    const found = python(
      folder,
      `
import awkward as ak, numpy as np, pyarrow as pa
table = pa.ipc.open_file('${name}').read_all()
table.validate(full=True)
events = ak.from_arrow(table)
final = events.particles[events.particles.status == 1]
leading = ak.max(np.hypot(final.px, final.py), axis=1)
trials = ak.sum(events.trials)
bins = np.histogram(ak.to_numpy(leading), 10, (0, 50), weights=ak.to_numpy(events.weights.mur2_muf2))[0] / trials / 5
print(json.dumps({'sigma': float(ak.sum(events.weight) / trials), 'bins': bins.tolist(), 'event': str(table.schema.field('event').type)}))`,
    );
    expectRelative(found.sigma, results.crossSection.value, 1e-12);
    for (const [k, value] of results.histograms[0].variations.at(-1).values.entries())
      expectRelative(found.bins[k], value, 1e-10);
    expect(found.event).toBe('int64');
  });

  test('a selection that pyarrow saved again, with LZ4 and a column of its own, is read back', async () => {
    python(
      folder,
      `
import pyarrow as pa, pyarrow.feather as feather
table = feather.read_table('z.arrow').slice(100, 3000)
feather.write_feather(table.add_column(0, 'note', pa.array(['x'] * 3000)), 'part.arrow', chunksize=700)
print(0)`,
    );
    expect(await readRows(join(folder, 'part.arrow'))).toEqual(
      (await readRows(join(folder, 'z.arrow'))).slice(100, 3100),
    );
    expect((await info(join(folder, 'part.arrow'))).particles).toBe(18_000);
    expect((await reweight([join(folder, 'part.arrow')], { output: join(folder, 'copy.arrow') })).warnings).toEqual([
      expect.stringMatching(/Not copied.*note/),
    ]);
  });

  test('a YODA reader sees the cross section of each bin', () => {
    const found = python(
      folder,
      `
from babyyoda import grogu
print(json.dumps([b.sumW() for b in grogu.read('z.yoda')['/partonic/pt_l1'].bins()]))`,
    );
    expect(found).toEqual(results.histograms[0].values.map((value) => 5 * value));
  });

  test('pyslha reads the standard blocks of a stored card', () => {
    const { stdout } = partonic(folder, ['info', 'z.arrow', '--card']);
    const script = `import pyslha\ndoc = pyslha.read('card.slha', ignoreblocks=['PROCESS', 'SCALES', 'CUTS', 'BEAMS'])\nprint(json.dumps([doc.blocks['MASS'][25], doc.decays[23].totalwidth]))`;
    expect(python(scratch({ 'card.slha': stdout }), script)).toEqual([125, 2.441404]);
  });
});

withChromium('Chromium', () => {
  test('draws the page offline, with its band and both panels', async () => {
    const browser = await chromium.launch({
      executablePath: CHROMIUM,
      args: ['--disable-background-networking', '--disable-component-update'],
    });
    try {
      const page = await (await browser.newContext({ offline: true })).newPage();
      const events = [];
      page
        .on('request', (request) => events.push(request.url()))
        .on('console', (message) => events.push(message.text()));
      const url = pathToFileURL(join(folder, 'z.html')).href;
      await page.goto(url);
      expect(events).toEqual([url]);
      const frames = await Promise.all(
        (await page.locator('[aria-label=frame]').all()).map((frame) => frame.boundingBox()),
      );
      expect(frames).toHaveLength(2);
      expect(frames[1].y).toBeGreaterThan(frames[0].y + frames[0].height);
      expect((await page.locator('[aria-label=rect] rect').last().boundingBox()).height).toBeGreaterThan(20);
    } finally {
      await browser.close();
    }
  });
});

withReference('real files', () => {
  test.each(Object.entries(referenceJson('formats/slha/expected.json', { files: {} }).files))(
    '%s opens, and serves as --param',
    async (name, expected) => {
      const path = reference(`formats/slha/${name}`);
      const found = await info(path);
      expect(found.blocks).toHaveLength(expected.blockStatements);
      expect(found.masses).toMatchObject(expected.mass);
      for (const [id, { width, channels }] of Object.entries(expected.decays))
        expect(found.decays[id]).toEqual({ width, channels });
      const { card } = await runAndAnalyze('higgs', { param: path, dryRun: true });
      expect(Number(/BLOCK MASS[\s\S]*?\n +25 +(\S+)/.exec(card)[1])).toBe(found.masses[25] ?? 125);
      expect((await runAndAnalyze({ text: card }, { dryRun: true })).card).toBe(card);
    },
  );

  test('events reweighted to a real set give its own cross section', async () => {
    const set = reference('formats/lhapdf/NNPDF40_nnlo_as_01180');
    await runAndAnalyze('drell-yan', { events: 200_000, output: join(folder, 'many.arrow') });
    const [, varied] = (await analyze([join(folder, 'many.arrow')], { pdf: [`${set}:1`] })).variations;
    const { crossSection } = await runAndAnalyze('drell-yan', { events: 200_000, seed: 2, set: [`PDF.set=${set}:1`] });
    expect(Math.abs(varied.value - crossSection.value)).toBeLessThan(4 * Math.hypot(varied.error, crossSection.error));
    expect(varied.error / varied.value).toBeLessThan(0.002);
  });

  test.each(['antikt', 'kt', 'cambridge', 'siscone', 'ktSnowmass'])("%s jets equal FastJet's", (name) => {
    const { R, events } = referenceJson('nlo/jets.json');
    const choice = name === 'ktSnowmass' ? { algorithm: 'kt', recombination: 'snowmass' } : { algorithm: name };
    for (const event of events) {
      const view = new EventView({ ...choice, size: R, minPt: 5, maxRapidity: Infinity });
      for (const particle of event.particles) view.add(1 << JETS, Float64Array.from(particle), 0);
      const { count, p } = view.objects(JETS);
      expect(count).toBe(event[name].length);
      for (const [k, { pt, y }] of event[name].entries()) {
        expectRelative(Math.hypot(p[4 * k + 1], p[4 * k + 2]), pt, 1e-10);
        expect(Math.atanh(p[4 * k + 3] / p[4 * k])).toBeCloseTo(y, 9);
      }
    }
  });

  test.each(['durham', 'jade'])("%s merges where FastJet's does", (algorithm) => {
    for (const { particles, [`${algorithm}Y`]: transitions } of referenceJson('nlo/jets.json').events)
      for (const [factor, more] of [
        [1 + 1e-8, 0],
        [1 - 1e-8, 1],
      ]) {
        const size = factor * transitions[0];
        const view = new EventView({ algorithm, size, minPt: 0, maxRapidity: Infinity });
        for (const particle of particles) view.add(1 << JETS, Float64Array.from(particle), 0);
        // JADE's distances need not rise, and clustering stops at the first that is too large.
        if (transitions.slice(1).every((later) => later < size)) expect(view.objects(JETS).count).toBe(2 + more);
      }
  });
});
