/** ROOT ntuples: real files, files that uproot writes, and the manual's Python. */
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { analyze, convert, fold, info, openNtuples, reweight } from 'partonic/analysis';
import { loadPdf, run } from 'partonic/generator';
import { beforeAll, expect, test } from 'vitest';
import { readRows } from '../support/events.js';
import { expectRelative, partonic, scratch } from '../support/harness.js';
import { exampleFiles, examples } from '../support/manual.js';
import { PYTHON, python, reference, referenceJson, withPython, withReference } from './peers.js';

const SET = reference('formats/lhapdf/myMSTW2008nlo90cl');
const real = (name) => reference(`nlo/ntuples/${name}`);
const entriesOf = (name) =>
  readFileSync(real(`${name}.jsonl`), 'utf8')
    .trim()
    .split('\n')
    .map(JSON.parse);

function expectEstimate({ value, error }, [expected, expectedError], tolerance = 1e-9) {
  expectRelative(value, expected, tolerance);
  expectRelative(error, expectedError, tolerance);
}

/** Python: `write(path, rows)` stores a list of entries, so many to a basket. */
const WRITER = `
import awkward as ak, numpy as np, uproot
def load(name):
    return [json.loads(line) for line in open('${real('')}/' + name + '.jsonl')]
def write(path, rows, tree='BHSntuples', basket=10**9, momenta='float64', power='int16', gap=0, **options):
    def column(name):
        values = [row[name] for row in rows]
        if name == 'part': return ak.Array(values)
        whole = name in ('id', 'nparticle', 'kf', 'id1', 'id2', 'nuwgt', 'ncount')
        kind = power if name == 'alphasPower' else 'int32' if whole else momenta if name in ('px', 'py', 'pz', 'E') else 'float64'
        if not isinstance(values[0], list): return ak.Array(np.array(values, kind))
        return ak.unflatten(np.array([x for own in values for x in own], kind), np.array([len(own) for own in values]))
    columns = {name: column(name) for name in rows[0]}
    with uproot.recreate(path, **options) as file:
        if gap: file.file._cascading.freesegments.allocate(gap)
        file.mktree(tree, {name: 'string' if name == 'part' else own.type.content for name, own in columns.items()})
        for start in range(0, len(rows), basket):
            file[tree].extend({name: own[start:start + basket] for name, own in columns.items()})
`;

withReference('real ntuples', () => {
  const expected = referenceJson('nlo/ntuples/expected.json', { stored: {}, reweighted: [], drellYan: [] });

  test.each(Object.entries(expected.stored))('%s is read entry by entry', async (name, { events, sigma }) => {
    const summary = await info(real(`${name}.root`));
    expect(summary).toMatchObject({ format: 'root', events });
    expectEstimate(summary.crossSection, sigma);
    const found = [...(await openNtuples(real(`${name}.root`))).entries()];
    expect(
      found.map(({ event, weight, mur, particles }) => [
        event,
        weight,
        mur,
        particles.map(({ id, e, px, py, pz }) => [id, e, px, py, pz]),
      ]),
    ).toEqual(
      entriesOf(name).map((own) => [
        own.id,
        own.weight2,
        own.ren_scale,
        own.kf.map((id, k) => [id, own.E[k], own.px[k], own.py[k], own.pz[k]]),
      ]),
    );
    expect((await readRows(real(`${name}.root`)))[0].particles[0].e).toBe(3500);
  });

  test.each(expected.reweighted)('$file at $muRFactor, $muFFactor and member $member', async (row) => {
    const options = {
      mur: `${row.muRFactor}*mur`,
      muf: `${row.muFFactor}*muf`,
      pdf: [`${SET}:${row.member}`],
      alphasPower: row.alphasPowerUsed,
    };
    expectEstimate((await reweight([real(row.file)], options)).variations[1], row.sigma);
  });

  test('RS_s1 reweights onto RS_s2, in a pass and on request', async () => {
    const output = join(scratch(), 'halved.arrow');
    const { warnings } = await reweight([real('RS_s1.root')], {
      scales: '0.5:0.5',
      sourcePdf: SET,
      alphasPower: 4,
      output,
    });
    expect(warnings).toEqual([expect.stringMatching(/lacks the parts B .*, V .*, I /)]);
    const [rows, chain, pdf] = [await readRows(output), await openNtuples(real('RS_s1.root')), await loadPdf(SET)];
    for (const [k, { weight2 }] of entriesOf('RS_s2').entries()) {
      const entry = chain.entry(k);
      expectRelative(rows[k].weights['mur0.5_muf0.5'], weight2, 2e-3);
      expectRelative(
        entry.weightAt({ pdf, mur: entry.mur / 2, muf: entry.muf / 2, alphasPower: 4 }),
        rows[k].weights['mur0.5_muf0.5'],
        1e-12,
      );
    }
    await expect(reweight([real('RS_s1.root')], { scales: 7 })).rejects.toThrow(/--source-pdf/);
    expect((await reweight([real('sample.root')], { scales: 7, sourcePdf: 'mstw2008-lo' })).warnings.join()).toMatch(
      /do not follow from mstw2008-lo/,
    );
  });

  test('a cut or damaged file gives an input error or events, never a crash', async () => {
    const [bytes, path] = [readFileSync(real('RS_s1.root')), join(scratch(), 'bad.root')];
    writeFileSync(path, bytes.subarray(0, 9000));
    await expect(info(path)).rejects.toThrow(/bad.root: truncated/);
    for (let at = 4; at < bytes.length; at += 37) {
      writeFileSync(path, Buffer.from(bytes).fill(bytes[at] ^ 0x55, at, at + 1));
      await analyze([path], { hist: ['ht:5:0:1000'] }).catch((error) =>
        expect(error.name, `${at}: ${error.stack}`).toBe('InputError'),
      );
    }
  });

  withPython('ntuples that uproot writes', () => {
    const folder = scratch();
    const parts = [...'BVIR'].map((part) => join(folder, `${part}.root`));
    beforeAll(() => {
      python(
        folder,
        `${WRITER}
for part, compression in zip('BVIR', [uproot.ZLIB(4), uproot.LZ4(4), uproot.ZSTD(4), uproot.LZMA(4)]):
    write(part + '.root', load('drell-yan-' + part), basket=77, compression=compression)
rows = load('drell-yan-R')
many = [dict(row, id=row['id'] + 1000 * k, ncount=3, part='S' if row['nparticle'] == 2 else 'R') for k in range(8) for row in rows]
write('sherpa.root', many, tree='t3', basket=1001, momenta='float32', power='int8', compression=None)
write('huge.root', rows, gap=5 * 10**9)
write('other.root', rows, tree='events')
write('bare.root', [{name: value for name, value in row.items() if name != 'x2'} for row in rows])
print(1)`,
      );
    });

    test.each(expected.drellYan)('the four parts at $muR, $muF and member $member', async (row) => {
      const options = { mur: `${row.muR}`, muf: `${row.muF}`, pdf: [`${SET}:${row.member}`] };
      for (const [k, part] of [...'BVIR'].entries())
        expectEstimate((await reweight([parts[k]], options)).variations[1], row.parts[part]);
      const { variations, histograms, warnings } = await analyze(parts, {
        ...options,
        hist: [`pt(lm1):${row.electronPtEdges}`],
      });
      expect(warnings.join()).not.toMatch(/lacks|are added|belong/);
      expectEstimate(variations[1], row.total);
      const [{ values, errors }] = histograms[0].variations;
      for (const [bin, estimate] of row.electronPtBins.entries()) {
        const width = row.electronPtEdges[bin + 1] - row.electronPtEdges[bin];
        expectEstimate({ value: values[bin] * width, error: errors[bin] * width }, estimate);
      }
    });

    test('they convert, and fill grids, like our own files', async () => {
      const [copy, grid, options] = [
        join(folder, 'I.parquet'),
        join(folder, 'grid.arrow'),
        { scales: '0.5:2', sourcePdf: SET },
      ];
      await convert(parts[2], copy);
      expect((await reweight([copy], options)).variations).toEqual((await reweight([parts[2]], options)).variations);
      const direct = await analyze(parts, { ...options, hist: ['abs(y(l1 + l2)):2:0:4'], grid });
      expectRelative((await fold([grid], options)).variations[1].value, direct.variations[1].value, 5e-4);
    });

    test("Sherpa's dialect, with events that span baskets and batches", async () => {
      const [one, path] = [await info(parts[3]), join(folder, 'sherpa.root')];
      const found = await analyze([path], { hist: ['ht:5:0:200'] });
      expect([found.events, found.trials]).toEqual([8 * one.events, 24 * one.events]);
      expectRelative(found.crossSection.value, one.crossSection.value / 3, 1e-9);
      expect(await analyze([path], { hist: ['ht:5:0:200'], workers: 2 })).toEqual(found);
      const chain = await openNtuples([parts[3], path]);
      expect(chain.entryCount).toBe(9 * entriesOf('drell-yan-R').length);
      expect([...chain.events(one.events - 1, one.events + 1)].map(([first]) => first.path)).toEqual([parts[3], path]);
      expect([...chain.events()]).toHaveLength(9 * one.events);
    });

    test('a file of over 4 GB, an antiproton beam, and files that are no use', async () => {
      expect(statSync(join(folder, 'huge.root')).size).toBeGreaterThan(2 ** 32);
      expect((await info(join(folder, 'huge.root'))).crossSection).toEqual((await info(parts[3])).crossSection);
      const [proton, antiproton] = [
        await reweight([parts[0]], { pdf: [SET] }),
        await reweight([parts[0]], { pdf: [SET], beams: 'p,p~' }),
      ];
      expect(Math.abs(antiproton.variations[1].value / proton.variations[1].value - 1)).toBeGreaterThan(0.01);
      await expect(info(join(folder, 'other.root'))).rejects.toThrow(/no TTree called BHSntuples or t3, but "events"/);
      await expect(reweight([join(folder, 'bare.root')], { pdf: [SET] })).rejects.toThrow(
        /bare.root: .*no branch "x2"/,
      );
      expect((await analyze([parts[0], real('sample.root')])).warnings.join()).toMatch(
        /B.root and .*sample.root do not belong together: .*beams/,
      );
    });
  });
});

withPython("the manual's Python", () => {
  test('gives the histogram of the script', async () => {
    const folder = scratch(exampleFiles('docs/scripts.md'));
    await run('w-jet-nlo', { events: 10_000, output: join(folder, 'w.arrow') });
    const [{ values, errors }] = JSON.parse(
      partonic(folder, ['analyze', 'w.arrow', '--analysis', 'w-jet.ts', '--json']).stdout,
    ).histograms;
    const [theirs, theirErrors] = python(folder, readFileSync(join(folder, 'w-jet.py'), 'utf8'));
    for (const [bin, value] of values.entries())
      expectEstimate({ value, error: errors[bin] }, [theirs[bin], theirErrors[bin]], 1e-7);
  });

  test('reads the cross section of an event file', async () => {
    const folder = scratch();
    const { crossSection } = await run('drell-yan', { events: 1000, output: join(folder, 'z.arrow') });
    expectRelative(python(folder, examples('docs/event-file.md', 'python')[0]), crossSection.value, 1e-12);
  });

  test('slow: makes a folder of ntuples for the first command of their page', async () => {
    const folder = scratch({ ...exampleFiles('docs/ntuples.md'), ...exampleFiles('docs/scripts.md') });
    mkdirSync(join(folder, 'ntuples'));
    await run('w-jet-nlo', { events: 2000, output: join(folder, 'w.arrow') });
    execFileSync(PYTHON, ['to-root.py', 'w.arrow', 'ntuples/w.root'], { cwd: folder });
    const { status, stderr } = partonic(folder, examples('docs/ntuples.md', 'text')[0].trim().split(' ').slice(1));
    expect(status, stderr).toBe(0);
    expect(readFileSync(join(folder, 'w.html'), 'utf8')).toContain('scale envelope');
  });

  test('takes our events to ROOT with all that reweighting needs', async () => {
    const folder = scratch(exampleFiles('docs/ntuples.md'));
    await run('drell-yan-nlo', { events: 5000, output: join(folder, 'z.arrow') });
    execFileSync(PYTHON, ['to-root.py', 'z.arrow', 'z.root'], { cwd: folder });
    const options = { mur: '40', muf: '200', pdf: ['mstw2008-lo'] };
    const [ours, theirs] = [
      await reweight([join(folder, 'z.arrow')], options),
      await reweight([join(folder, 'z.root')], options),
    ];
    for (const [k, { value, error }] of ours.variations.entries()) expectEstimate(theirs.variations[k], [value, error]);
  });
});
