import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { analyze, convert, info, merge, reweight, runAndAnalyze } from 'partonic/analysis';
import { parseYoda } from 'partonic/formats';
import { run } from 'partonic/generator';
import { beforeAll, describe, expect, test } from 'vitest';
import { hepmc3File, lheEvent, lheFile, OSCAR_FILE, rowsOfFile, saved, total } from '../support/event-files.js';
import { card, expectRelative, MAIN, ROOT, scratch } from '../support/harness.js';

let folder: string;
const at = (name) => join(folder, name);
const sigma = async (path) => (await info(path)).crossSection;
const pick = (keys) => (row) => row.particles.map((particle) => keys.map((key) => particle[key]));
const MOMENTA = ['id', 'px', 'py', 'pz', 'e', 'm'];
const WITH_CROSS_SECTION = ['arrow', 'parquet', 'lhe', 'lhe.gz', 'hepmc', 'hepmc.gz', 'hmpb', 'hepmc2'];

beforeAll(async () => {
  folder = scratch();
  await runAndAnalyze('top-decays', { events: 5000, scales: '2:2,0.5:1', output: at('t.arrow') });
  for (const [name, events, seed] of [
    ['a', 100, 1],
    ['b', 300, 2],
  ])
    await run('w-jets', { events, seed, output: at(`${name}.arrow`) });
  await run('drell-yan', { events: 200, output: at('z.arrow') });
});

describe.each(WITH_CROSS_SECTION.slice(1))('Arrow to .%s and back', (extension) => {
  test('keeps the momenta bit for bit, the graph, the colours and the normalisation', async () => {
    await convert(at('t.arrow'), at(`t.${extension}`));
    await convert(at(`t.${extension}`), at(`${extension}.arrow`));
    const [before, after] = [await rowsOfFile(at('t.arrow')), await rowsOfFile(at(`${extension}.arrow`))];
    const keys = [...MOMENTA, 'status', 'mother1', 'mother2', 'colour', 'anticolour'];
    expect(after.map(pick(keys))).toEqual(before.map(pick(keys)));
    const numbers = ['event', 'scale', 'alphas', 'process', ...(extension === 'hepmc2' ? [] : ['mur', 'muf'])];
    expect(after.map((row) => numbers.map((key) => row[key]))).toEqual(
      before.map((row) => numbers.map((key) => row[key])),
    );
    const [expected, found] = [await analyze([at('t.arrow')]), await analyze([at(`${extension}.arrow`)])];
    expect(found.variations.map(({ name }) => name)).toEqual(expected.variations.map(({ name }) => name));
    for (const [k, { value }] of expected.variations.entries()) expectRelative(found.variations[k].value, value, 1e-12);
    expectRelative(found.crossSection.error, expected.crossSection.error, 1e-9);
    if (extension !== 'hepmc2') expect(found.card).toBe(expected.card);
    if (extension === 'parquet') expect(after).toEqual(before);
    const last = (rows) => rows.at(-1).particles.at(-1);
    if (!extension.startsWith('lhe')) expectRelative(last(after).vz, last(before).vz, 1e-15);
  });
});

test('OSCAR keeps the final particles, and says what it drops', async () => {
  const { warnings } = await convert(at('t.arrow'), at('t.oscar'));
  expect(warnings.join()).toMatch(/not final.*the cross section.*the weights of variations/);
  const final = (row) =>
    pick([...MOMENTA, 'vt', 'vx', 'vy', 'vz'])({ particles: row.particles.filter(({ status }) => status === 1) });
  expect((await rowsOfFile(at('t.oscar'))).map(final)).toEqual((await rowsOfFile(at('t.arrow'))).map(final));
});

test('every writer gives the same bytes with one worker and with two, and from a run as from its file', async () => {
  const extensions = [...WITH_CROSS_SECTION, 'oscar', 'csv'];
  for (const workers of [1, 2])
    await runAndAnalyze('top-decays', {
      events: 9000,
      workers,
      output: extensions.map((extension) => at(`w${workers}.${extension}`)),
    });
  for (const extension of extensions) {
    await convert(at('w1.arrow'), at(`w3.${extension}`), { workers: 2 });
    for (const other of ['w2', 'w3'])
      expect(
        readFileSync(at(`${other}.${extension}`)).equals(readFileSync(at(`w1.${extension}`))),
        `${other}.${extension}`,
      ).toBe(true);
  }
  expect(readdirSync(folder).filter((name) => name.includes('partial'))).toEqual([]);
});

test('an LHE file has the exact cross section both as its mean weight and in <init>', async () => {
  const { crossSection } = await run('w-jets', { events: 500, output: at('exact.lhe') });
  const found = await info(at('exact.lhe'));
  for (const value of [found.meanWeight, found.statedCrossSection.value])
    expectRelative(value, crossSection.value, 1e-13);
  expectRelative(found.statedCrossSection.error, crossSection.error, 1e-12);
  await convert(at('exact.lhe'), at('old.lhe'), { format: 'lhe1' });
  expect(readFileSync(at('old.lhe'), 'utf8')).toMatch(/^<LesHouchesEvents version="1.0">.*<event>\n/s);
});

test('weights with awkward names stay text in every format', async () => {
  const names = ['a b', 'say "x"', "it's <1 & more", '=SUM(A1)', 'Default', '__proto__', 'é\\|'];
  const ids = names.map((name) => name.replace(/[&<"]/g, (character) => `&#${character.charCodeAt(0)};`));
  const tail = `<rwgt>\n${ids.map((id, k) => `<wgt id="${id}">${k}</wgt>\n`).join('')}</rwgt>\n`;
  const path = saved(lheFile({ events: [lheEvent({ tail })] }));
  for (const extension of ['arrow', 'parquet', 'lhe', 'hepmc', 'hmpb']) {
    await convert(path, `${path}.${extension}`);
    const [{ weight, weights }] = await rowsOfFile(`${path}.${extension}`);
    expect([weight, Object.entries(weights)], extension).toEqual([1200, names.map((name, k) => [name, k])]);
  }
  expect(/^W (.*)$/m.exec(readFileSync(`${path}.hepmc`, 'utf8'))[1]).not.toMatch(/\s/);
  expect((await convert(path, `${path}.hepmc2`)).warnings.join()).toMatch(
    /2 weights have a name that HepMC2 cannot spell/,
  );
  await convert(path, `${path}.csv`);
  expect(readFileSync(`${path}.csv`, 'utf8')).toContain(`,a b,"say ""x""",it's <1 & more,'=SUM(A1),`);
  await analyze([path], { hist: ['ht:1:0:100'], output: [`${path}.yoda`, `${path}.html`] });
  expect(parseYoda(readFileSync(`${path}.yoda`, 'utf8'), 'f').objects.length).toBe(names.length + 2);
  expect(readFileSync(`${path}.html`, 'utf8')).not.toContain('<1 & more');
});

describe('merging', () => {
  test.each(WITH_CROSS_SECTION)(
    '100 and 300 events of one sample are averaged by their trials, into .%s',
    async (extension) => {
      const parts = [await info(at('a.arrow')), await info(at('b.arrow'))];
      const result = await merge([at('a.arrow'), at('b.arrow')], at(`ab.${extension}`));
      expect([result.combined, result.events]).toEqual(['averaged', 400]);
      expectRelative(
        (await sigma(at(`ab.${extension}`))).value,
        total(parts, ({ sumWeights }) => sumWeights) / total(parts, ({ trials }) => trials),
        1e-12,
      );
      expect((await rowsOfFile(at(`ab.${extension}`))).map(({ event }) => Number(event))).toEqual([
        ...new Array(400).keys(),
      ]);
    },
  );

  test.each(WITH_CROSS_SECTION)('different samples are added, into .%s', async (extension) => {
    const [w, z] = [await sigma(at('a.arrow')), await sigma(at('z.arrow'))];
    const { combined, warnings } = await merge([at('a.arrow'), at('z.arrow')], at(`wz.${extension}`));
    expect([combined, warnings[0]]).toEqual(['added', expect.stringMatching(/are added/)]);
    const found = await sigma(at(`wz.${extension}`));
    expectRelative(found.value, w.value + z.value, 1e-12);
    if (/arrow|parquet/.test(extension)) expectRelative(found.error, Math.hypot(w.error, z.error), 1e-12);
  });

  test('a merged file merges, reweights and histograms like its parts', async () => {
    await merge([at('a.arrow'), at('z.arrow')], at('m1.arrow'));
    await merge([at('m1.arrow'), at('b.arrow')], at('m2.arrow'));
    const options = { hist: ['pt(l1):4:0:200'], scales: '2:2' };
    const [whole, parts] = [
      await analyze([at('m2.arrow')], options),
      await analyze(
        ['a', 'z', 'b'].map((name) => at(`${name}.arrow`)),
        options,
      ),
    ];
    expect([whole.histograms, whole.variations]).toEqual([parts.histograms, parts.variations]);
    expect(await info(at('m2.arrow'))).toMatchObject({ samples: 2, events: 600 });
    await expect(merge([at('m2.arrow'), at('b.arrow')], at('m3.arrow'))).rejects.toThrow(/same card and seed/);
  });

  test("another program's files are judged by their beams, final states and cross sections", async () => {
    const file = (size, value, change = (text) => text) =>
      saved(
        change(
          lheFile({
            init: `11 -11 45.6 45.6 0 0 0 0 3 1\n${value} 10 1 1`,
            events: new Array(size).fill(lheEvent({ weight: 1 })),
          }),
        ),
      );
    const merged = async (paths, options) => {
      const { combined } = await merge(paths, `${paths[1]}.lhe`, { force: true, ...options });
      return [combined, (await sigma(`${paths[1]}.lhe`)).value];
    };
    const [small, large] = [file(100, 1000), file(300, 1020)];
    expect(await merged([small, large])).toEqual(['averaged', expect.closeTo(1015, 9)]);
    expect(await merged([small, large], { combine: 'add' })).toEqual(['added', expect.closeTo(2020, 9)]);
    expect(await merged([small, file(300, 500)])).toEqual(['added', expect.closeTo(1500, 9)]);
    expect(await merged([small, file(300, 1000, (text) => text.replaceAll('1 1 1 2', '13 1 1 2'))])).toEqual([
      'added',
      expect.closeTo(2000, 9),
    ]);
    await expect(merge([small, saved(OSCAR_FILE)], `${small}.arrow`)).rejects.toThrow(
      /has a cross section and .* has none/,
    );
  });

  test('formats can be mixed', async () => {
    await convert(at('b.arrow'), at('b.hepmc'));
    const [mixed, plain] = [
      await merge([at('a.arrow'), at('b.hepmc')], at('mixed.arrow')),
      await analyze([at('a.arrow'), at('b.arrow')]),
    ];
    expect([mixed.combined, mixed.crossSection, mixed.warnings]).toEqual([
      'averaged',
      plain.crossSection,
      [expect.stringMatching(/terms, which other files lack/)],
    ]);
  });

  test('YODA files are averaged or added like their events, in either dialect', async () => {
    const hist = ['pt(l1):4:0:200'];
    for (const name of ['a', 'z'])
      await analyze([at(`${name}.arrow`)], { hist, output: at(`${name}.yoda${name === 'z' ? 2 : ''}`) });
    await analyze([at('a.arrow'), at('z.arrow')], { hist, output: at('direct.yoda') });
    expect((await merge([at('a.yoda'), at('z.yoda2')], at('sum.yoda'))).combined).toBe('added');
    const rows = (name) =>
      parseYoda(readFileSync(at(name), 'utf8'), name).objects.flatMap((object) => object.rows.flat());
    expect(rows('sum.yoda')).toEqual(rows('direct.yoda').map((value) => expect.closeTo(value, 5)));
    const { combined, crossSection } = await merge([at('a.yoda'), at('a.yoda')], at('mean.yoda.gz'));
    const own = await sigma(at('a.arrow'));
    expect([combined, crossSection]).toEqual([
      'averaged',
      { value: own.value, error: expect.closeTo(own.error / Math.SQRT2, 9) },
    ]);
  });
});

describe('pipes', () => {
  function shell(script) {
    const result = spawnSync(
      'bash',
      ['-eo', 'pipefail', '-c', `partonic() { "$0" "$MAIN" "$@"; }\n${script}`, process.execPath],
      { cwd: folder, encoding: 'utf8', env: { ...process.env, MAIN, TMPDIR: folder } },
    );
    expect(result.status, result.stderr).toBe(0);
    expect(readdirSync(folder).filter((name) => name.includes('partial'))).toEqual([]);
    return result;
  }

  test("a run into a pipe uses the warm-up's estimate, and says so", async () => {
    const { stdout, stderr } = shell(
      'partonic run top-pair -n 20000 --set RUN.unweight=on -o - | partonic info - --json',
    );
    const [found, { crossSection }] = [JSON.parse(stdout), await run('top-pair', { events: 200_000 })];
    expect([found.format, found.events, stderr]).toEqual(['lhe', 20_000, expect.stringMatching(/warm-up's estimate/)]);
    expect(Math.abs(found.meanWeight - crossSection.value)).toBeLessThan(
      4 * Math.hypot(found.statedCrossSection.error, crossSection.error),
    );
  });

  test.each(['arrow', 'parquet', 'lhe.gz', 'hepmc', 'hepmc2', 'hmpb'])('%s goes through one whole', async (format) => {
    shell(`partonic convert z.arrow - --format ${format} | partonic convert - piped.arrow --force`);
    expectRelative((await sigma(at('piped.arrow'))).value, (await sigma(at('z.arrow'))).value, 1e-12);
    expect((await rowsOfFile(at('piped.arrow'))).map(pick(MOMENTA))).toEqual(
      (await rowsOfFile(at('z.arrow'))).map(pick(MOMENTA)),
    );
  });

  test('named pipes work on both sides, and a reader may stop early', () => {
    const { stdout } = shell(
      `mkfifo fifo.hepmc; partonic convert t.arrow fifo.hepmc >/dev/null & partonic analyze fifo.hepmc --json; wait; partonic convert t.arrow - | head -1`,
    );
    expect(stdout).toMatch(/^\{"events":5000,.*\n<LesHouchesEvents/s);
  });
});

describe('BLOCK EVENTS', () => {
  test('takes any format, all of it or its start, and stores a card that runs again', async () => {
    const path = saved(hepmc3File());
    const {
      crossSection,
      events,
      card: text,
    } = await run(card({ EVENTS: [`file ${path}`] }), { output: `${path}.arrow` });
    expect([events, crossSection]).toEqual([2, { value: 1200, error: 3 }]);
    await run({ text }, { output: `${path}.again.arrow` });
    expect(readFileSync(`${path}.again.arrow`).equals(readFileSync(`${path}.arrow`))).toBe(true);
    expect((await info(`${path}.arrow`)).inputs).toEqual([{ path, sha256: expect.stringMatching(/^[0-9a-f]{64}$/) }]);
    expect((await run(card({ EVENTS: [`file ${at('t.arrow')}`] }), { events: 4500 })).events).toBe(4500);
  });

  test('refuses a missing file with its line, and blocks that cannot act', async () => {
    await expect(run(card({ EVENTS: ['file nowhere.lhe'] }))).rejects.toThrow(/^card:2: .*nowhere.lhe: cannot read/);
    await expect(run(card({ EVENTS: [`file ${at('z.arrow')}`], CUTS: ['jet_pt 5'] }))).rejects.toThrow(
      /BLOCK CUTS cannot act/,
    );
  });
});

describe('a leading-order LHE file', () => {
  const options = { scales: 7, pdf: ['mstw2008-nlo'] };
  const foreign = async (name, pdfId, statesPower) => {
    await convert(at(`${name}.arrow`), at(`${name}.lo.lhe`), { force: true });
    const text = readFileSync(at(`${name}.lo.lhe`), 'utf8')
      .replace(/<header>.*<\/header>/s, '')
      .replace('-1 -1 -1 -1', `0 0 ${pdfId} ${pdfId}`);
    return saved(statesPower ? text : text.replace(/ alphas_power="\d"/g, ''));
  };

  test('from another program reweights to what the stored terms give', async () => {
    await run('top-pair', { events: 300, output: at('tt.arrow') });
    const expected = await reweight([at('tt.arrow')], options);
    const [byId, guessed] = [
      await reweight([await foreign('tt', 21000, true)], options),
      await reweight([await foreign('tt', -1, false)], { ...options, sourcePdf: 'mstw2008-lo' }),
    ];
    for (const found of [byId, guessed, await reweight([at('tt.lo.lhe')], options)])
      for (const [k, { value }] of expected.variations.entries())
        expectRelative(found.variations[k].value, value, 1e-9);
    expect([byId.warnings, guessed.warnings]).toEqual([[], [expect.stringMatching(/taken as 2 in 300 events/)]]);
  });

  test('is refused without its PDF, and so is one beyond leading order', async () => {
    await expect(reweight([await foreign('a', 999999, true)], options)).rejects.toThrow(
      /LHAPDF id 999999.*--source-pdf/,
    );
    await expect(reweight([saved(lheFile({ header: 'POWHEG BOX' }))], { scales: 7 })).rejects.toThrow(
      /only leading-order.*POWHEG/,
    );
  });
});

test('the stored files of format 2 open whole', async () => {
  for (const extension of ['arrow', 'parquet', 'lhe', 'hepmc', 'hmpb']) {
    const path = join(ROOT, `test/stored/events-format-2.${extension}`);
    const [found, rows] = [await info(path), await rowsOfFile(path)];
    expect([found.events, found.weightNames.at(-1), rows.map(({ particles }) => particles.length)], extension).toEqual([
      4,
      'mur2_muf2',
      [14, 14, 6, 6],
    ]);
    expect(found.card).toMatch(/BLOCK EVENTS/);
    expectRelative(found.crossSection.value, (await sigma(path.replace(/\w+$/, 'arrow'))).value, 1e-12);
  }
});
