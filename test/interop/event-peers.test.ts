/** Other programs read our event files, and we read theirs. */
import { join } from 'node:path';
import { convert, info, runAndAnalyze } from 'partonic/analysis';
import { readSpectrum } from 'partonic/formats';
import { run } from 'partonic/generator';
import { beforeAll, expect, test } from 'vitest';
import { lheEvent, lheFile, OSCAR_FILE, rowsOfFile, saved, total } from '../support/event-files.js';
import { card, expectRelative, scratch } from '../support/harness.js';
import { python, reference, withPython, withReference } from './peers.js';

let folder: string;
let results: Awaited<ReturnType<typeof runAndAnalyze>>;
let rows: Awaited<ReturnType<typeof rowsOfFile>>;
const at = (name) => join(folder, name);
const momenta = (own, keep = () => true) =>
  own.map(({ particles }) => particles.filter(keep).map(({ id, px, py, pz, e, m }) => [id, px, py, pz, e, m]));

beforeAll(async () => {
  folder = scratch();
  const output = ['arrow', 'parquet', 'lhe.gz', 'hepmc', 'hepmc2', 'oscar', 'yoda2'].map((extension) =>
    at(`t.${extension}`),
  );
  results = await runAndAnalyze('top-decays', { events: 300, scales: '2:2', hist: ['pt(t1):5:0:500'], output });
  rows = await rowsOfFile(at('t.arrow'));
});

const PYTHIA = `
import pythia8mc
def pythia(*settings):
    p = pythia8mc.Pythia('', False)
    for setting in ('Print:quiet = on', *settings): p.readString(setting)
    assert p.init()
    return p`;

withPython('peers', () => {
  test('pylhe reads ours, and we read what it writes', async () => {
    const found = python(
      folder,
      `
import pylhe
file = pylhe.LHEFile.fromfile('t.lhe.gz')
events = list(file.events)
pylhe.LHEFile.fromfile('t.lhe.gz').tofile('theirs.lhe')
print(json.dumps({'momenta': [[[p.id, p.px, p.py, p.pz, p.e, p.m] for p in event.particles] for event in events],
  'sigma': sum(line.xSection for line in file.init.procInfo), 'varied': sum(event.weights['mur2_muf2'] for event in events) / len(events)}))`,
    );
    expect(found.momenta).toEqual(momenta(rows, ({ status }) => status !== 4));
    expectRelative(found.sigma, results.crossSection.value, 1e-12);
    expectRelative(found.varied, results.variations[1].value, 1e-12);
    const theirs = await info(at('theirs.lhe'));
    expect(theirs).toMatchObject({ events: 300, particles: 3600, weightNames: ['mur2_muf2'] });
    expectRelative(theirs.crossSection.value, results.crossSection.value, 1e-6);
  });

  test('pylhe reads awkward names, and a header that was no XML', async () => {
    const tail = '<rwgt>\n<wgt id="a &quot;b&quot; &lt;c">2</wgt>\n</rwgt>\n';
    await convert(
      saved(lheFile({ header: '<open>\x1b[0m a < b & c', events: [lheEvent({ tail })] })),
      at('awkward.lhe'),
    );
    expect(
      python(
        folder,
        `import pylhe\nprint(json.dumps([event.weights for event in pylhe.LHEFile.fromfile('awkward.lhe').events]))`,
      ),
    ).toEqual([{ 'a "b" <c': 2 }]);
  });

  test.each(['hepmc', 'hepmc2'])('pyhepmc reads our .%s, and we read what it writes', async (extension) => {
    const found = python(
      folder,
      `
import pyhepmc
events = list(pyhepmc.open('t.${extension}'))
with pyhepmc.open('theirs.${extension}', 'w', format='${extension === 'hepmc' ? 'hepmc3' : 'hepmc2'}') as out:
    for event in events: out.write(event)
last = events[-1]
def row(p): return [p.pid, p.momentum.px, p.momentum.py, p.momentum.pz, p.momentum.e, p.generated_mass]
print(json.dumps({'momenta': [[row(p) for p in event.particles] for event in events], 'sigma': last.cross_section.xsec(),
  'links': sum(len(p.parents) for event in events for p in event.particles), 'names': list(last.weight_names),
  'beams': [p.pid for p in last.beams if p.status == 4], 'z': max(abs(v.position.z) for v in last.vertices)}))`,
    );
    const sorted = (events) => events.map((event) => event.map(String).sort());
    expect(sorted(found.momenta)).toEqual(sorted(momenta(rows)));
    expect(found).toMatchObject({ links: 300 * 14, names: ['Default', 'mur2_muf2'], beams: [2212, 2212] });
    expectRelative(found.sigma, results.crossSection.value, 1e-12);
    expectRelative(found.z, Math.max(...rows.at(-1).particles.map(({ vz }) => Math.abs(vz))) / 1e12, 1e-12);
    expect(sorted(momenta(await rowsOfFile(at(`theirs.${extension}`))))).toEqual(sorted(found.momenta));
    expectRelative((await info(at(`theirs.${extension}`))).crossSection.value, results.crossSection.value, 1e-8);
  });

  test('pyhepmc finds every particle of an OSCAR event, and its impact parameter', async () => {
    for (const extension of ['hepmc', 'hepmc2']) {
      await convert(saved(OSCAR_FILE), at(`ions.${extension}`));
      const script = `import pyhepmc\nprint(json.dumps([[[p.pid for p in e.particles if p.status == 1], e.heavy_ion.impact_parameter] for e in pyhepmc.open('ions.${extension}')]))`;
      expect(python(folder, script)).toEqual(new Array(2).fill([[211, 2112], 7.5]));
    }
  });

  test('pyarrow reads our Parquet as our Arrow, and we read its own in each codec and layout', async () => {
    const found = python(
      folder,
      `
import pyarrow as pa, pyarrow.parquet as pq
table = pa.ipc.open_file('t.arrow').read_all()
for codec, version in [('snappy', '1.0'), ('zstd', '2.0'), ('gzip', '1.0'), ('none', '2.0')]:
    pq.write_table(table, codec + '.parquet', compression=codec, data_page_version=version, row_group_size=128, data_page_size=2000, write_batch_size=100)
pq.write_table(pa.Table.from_pylist(table.to_pylist()).cast(table.schema).select(['event', 'trials', 'weight']), 'few.parquet')
ours = pq.read_table('t.parquet')
print(json.dumps([ours.to_pylist() == table.to_pylist(), pq.read_metadata('t.parquet').metadata[b'partonic.card'] == table.schema.metadata[b'partonic.card']]))`,
    );
    expect(found).toEqual([true, true]);
    for (const codec of ['snappy', 'zstd', 'gzip', 'none'])
      expect(await rowsOfFile(at(`${codec}.parquet`)), codec).toEqual(rows);
    expect((await info(at('few.parquet'))).crossSection).toEqual(results.crossSection);
  });

  test('sparkx reads our OSCAR, and we read what it writes', async () => {
    const found = python(
      folder,
      `
from sparkx import Oscar
file = Oscar('t.oscar')
file.print_particle_lists_to_file('theirs.oscar')
print(json.dumps([[[p.pdg, p.px, p.py, p.pz, p.E, p.mass] for p in event] for event in file.particle_objects_list()]))`,
    );
    expect(found).toEqual(momenta(rows, ({ status }) => status === 1));
    const energy = (own) =>
      total(
        own.flatMap(({ particles }) => particles),
        ({ status, e }) => (status === 1 ? e : 0),
      );
    expectRelative(energy(await rowsOfFile(at('theirs.oscar'))), energy(rows), 1e-7);
  });

  test('babyyoda reads our YODA 2, and we read what it writes', async () => {
    const found = python(
      folder,
      `
import babyyoda
objects = babyyoda.read('t.yoda2')
histogram = objects['/partonic/pt_t1']
babyyoda.write({'/partonic/pt_t1': histogram}, 'theirs.yoda')
print(json.dumps([bin.sumW() for bin in histogram.bins()]))`,
    );
    expect(found).toEqual(results.histograms[0].values.map((value) => expect.closeTo(100 * value, 10)));
    expect(await info(at('theirs.yoda'))).toMatchObject({ objects: 1, types: { HISTO1D: 1 } });
  });

  test.each([
    [
      'Drell-Yan with jets',
      card({
        BEAMS: ['particles p p', 'energies 6500 6500'],
        PROCESS: ['generate p p > e+ e- j j'],
        CUTS: ['jets antikt 0.4', 'jet_pt 30', 'dilepton_mass 66 116'],
      }),
    ],
    ['top pairs', 'top-pair'],
    ['decayed top pairs', 'top-decays'],
  ])('Pythia showers and hadronises %s, with no rejected event and the same cross section', async (_, source) => {
    const { crossSection } = await runAndAnalyze(source, {
      events: 300,
      scales: '2:2',
      set: ['RUN.unweight=on'],
      output: at('shower.lhe.gz'),
      force: true,
    });
    const found = python(
      folder,
      `${PYTHIA}
p = pythia('Beams:frameType = 4', 'Beams:LHEF = shower.lhe.gz')
events, hadrons = 0, []
while p.next():
    events += 1
    hadrons.append(sum(1 for particle in p.event if particle.isFinal() and particle.isHadron()))
info = p.infoPython()
print(json.dumps({'events': events, 'atEnd': info.atEndOfFile(), 'tried': info.nTried(), 'accepted': info.nAccepted(), 'sigma': 1e9 * info.sigmaGen(), 'fewest': min(hadrons)}))`,
    );
    expect(found).toMatchObject({ events: 300, atEnd: true, tried: 300, accepted: 300 });
    expect(found.fewest).toBeGreaterThan(10);
    expectRelative(found.sigma, crossSection.value, 1e-9);
  });

  test("Pythia's own tops are read, decayed, and taken back", async () => {
    const sigma = python(
      folder,
      `${PYTHIA}
p = pythia('Top:gg2ttbar = on', 'ProcessLevel:resonanceDecays = off', 'PartonLevel:all = off')
events = []
for _ in range(100):
    p.next()
    own = list(p.process)[3:]
    lines = [f'{q.id()} {1 if q.isFinal() else -1} {1 if q.isFinal() else 0} {2 if q.isFinal() else 0} {q.col()} {q.acol()} {q.px():.10e} {q.py():.10e} {q.pz():.10e} {q.e():.10e} {q.m():.10e} 0. 9.' for q in own]
    events.append('\\n'.join(['<event>', f'{len(own)} 1 1 {p.process.scale()} -1 -1', *lines, '</event>', '']))
sigma = 1e9 * p.infoPython().sigmaGen()
open('tops.lhe', 'w').write(f'<LesHouchesEvents version="1.0">\\n<init>\\n2212 2212 7000 7000 0 0 0 0 3 1\\n{sigma} 1 1 1\\n</init>\\n' + ''.join(events) + '</LesHouchesEvents>\\n')
print(sigma)`,
    );
    await run(
      {
        text: `BLOCK EVENTS\n file ${at('tops.lhe')}\nBLOCK DECAYS\nDECAY 6 1.5\n 1 2 5 24\nDECAY 24 2.1\n 0.5 2 -13 14\n 0.5 2 2 -1`,
      },
      { output: at('decayed.lhe') },
    );
    const found = python(
      folder,
      `${PYTHIA}
p = pythia('Beams:frameType = 4', 'Beams:LHEF = decayed.lhe', 'PartonLevel:MPI = off')
events = 0
while p.next(): events += 1
print(json.dumps([events, 1e9 * p.infoPython().sigmaGen()]))`,
    );
    expect(found).toEqual([100, expect.closeTo(sigma, 6)]);
  });

  withReference('with real files', () => {
    test('pyslha reads our copy of a spectrum as the original, and we read its copy', async () => {
      const original = reference('formats/slha/xsection-tabs.slha');
      await convert(original, at('ours.slha'));
      const script = `
import pyslha
def content(doc): return [{name: list(block.items()) for name, block in doc.blocks.items()}, {pid: [own.totalwidth, [[d.br, d.ids] for d in own.decays]] for pid, own in doc.decays.items()}, len(doc.xsections)]
ours, original = pyslha.read('ours.slha'), pyslha.read('${original}')
pyslha.write('theirs.slha', ours)
print(json.dumps(content(ours) == content(original)))`;
      expect(python(folder, script)).toBe(true);
      const [theirs, own] = [readSpectrum(at('theirs.slha')), readSpectrum(original)];
      const numbers = (spectrum) => [
        ...spectrum.masses.values(),
        ...spectrum.matrix('NMIX').flat(),
        spectrum.decays.get(1000021).width,
      ];
      // pyslha writes eight digits.
      for (const [k, value] of numbers(own).entries()) expectRelative(numbers(theirs)[k], value, 1e-7);
    });

    test.each(['hepmc2/madgraph-pythia8.hepmc', 'hepmc2/sherpa-146-weights.hepmc', 'hepmc3/epos-lhc.hepmc.gz'])(
      'pyhepmc finds the same graph in our copies of %s',
      async (name) => {
        const original = reference(`formats/${name}`);
        for (const extension of ['hepmc', 'hepmc2']) await convert(original, at(`graph.${extension}`), { force: true });
        const script = `
import pyhepmc
def graph(path): return [sorted((p.pid, p.status, p.momentum.e, sorted(q.momentum.e for q in p.parents), float('%.9g' % (p.production_vertex.position.t if p.parents else 0))) for p in event.particles if p.parents or p.children) for event in pyhepmc.open(path)]
expected = graph('${original}')
print(json.dumps([len(expected) > 0, graph('graph.hepmc') == expected, graph('graph.hepmc2') == expected]))`;
        expect(python(folder, script)).toEqual([true, true, true]);
      },
    );
  });

  test('jets of hadrons are those of FastJet', async () => {
    const expected = python(
      folder,
      `${PYTHIA}
import fastjet
p = pythia('HardQCD:all = on', 'PhaseSpace:pTHatMin = 100')
jets = {'antikt': [], 'kt': [], 'cambridge': []}
with open('hadrons.oscar', 'w') as out:
    out.write('#!ASCII particle_lists p0 px py pz pdg\\n')
    for n in range(5):
        p.next()
        final = [q for q in p.event if q.isFinal() and (q.isHadron() or q.id() == 22)]
        out.write(f'# event {n} out {len(final)}\\n' + ''.join(f'{q.e()} {q.px()} {q.py()} {q.pz()} {q.id()}\\n' for q in final) + f'# event {n} end\\n')
        for name in jets:
            definition = fastjet.JetDefinition(getattr(fastjet, name + '_algorithm'), 0.6)
            sequence = fastjet.ClusterSequence([fastjet.PseudoJet(q.px(), q.py(), q.pz(), q.e()) for q in final], definition)
            own = fastjet.sorted_by_pt(sequence.inclusive_jets(5))
            jets[name].append([len(own), own[2].pt()])
print(json.dumps(jets))`,
    );
    for (const [algorithm, events] of Object.entries(expected)) {
      const { histograms } = await runAndAnalyze(card({ EVENTS: [`file ${at('hadrons.oscar')}`] }), {
        jets: `${algorithm}:0.6:5`,
        hist: ['njets:1:0:1000', 'pt(j3):1:0:1000'],
      });
      for (const k of [0, 1])
        expectRelative(histograms[k].firstMoments[1], total(events, (event) => event[k]) / 5, 1e-10);
    }
  });
});
