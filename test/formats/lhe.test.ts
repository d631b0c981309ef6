import { readFileSync } from 'node:fs';
import { analyze, convert, info } from 'partonic/analysis';
import { run } from 'partonic/generator';
import { expect, test } from 'vitest';
import { isWellFormed } from '../../dist/formats/text/xml.js';
import { EE_PARTICLES, lheEvent, lheFile, readAny, rowsOfFile, saved } from '../support/event-files.js';

const rwgt = (weights) =>
  `<rwgt>\n${Object.entries(weights)
    .map(([id, value]) => `<wgt id="${id}">${value}</wgt>\n`)
    .join('')}</rwgt>\n`;
const declared = (...ids) => `<initrwgt>\n${ids.map((id) => `<weight id="${id}">x</weight>\n`).join('')}</initrwgt>`;

test('the record gains the beams, and keeps the rest', async () => {
  const [{ particles, ...row }] = await rowsOfFile(saved(lheFile()));
  expect(row).toMatchObject({
    event: 0n,
    trials: 1,
    weight: 1200,
    scale: 91.2,
    mur: 91.2,
    alphas: 0.118,
    process: 1,
    info: { alphaqed: 0.0078 },
  });
  expect(particles.map(({ id, status, mother1, mother2, pz }) => [id, status, mother1, mother2, pz])).toEqual([
    [11, 4, 0, 0, 45.6],
    [-11, 4, 0, 0, -45.6],
    [11, 21, 1, 0, 45.6],
    [-11, 21, 2, 0, -45.6],
    [1, 1, 3, 4, 36.48],
    [-1, 1, 3, 4, -36.48],
  ]);
});

test('an escape byte in the header is read, and is not written into XML', async () => {
  const path = saved(lheFile({ header: '<MGVersion>\n\x1b[1;31m3.5 & <later\x1b[0m\n</MGVersion>' }));
  await convert(path, `${path}.lhe`);
  const written = readFileSync(`${path}.lhe`, 'utf8');
  expect([written.includes('\x1b'), written.includes('3.5 &amp; &lt;later'), isWellFormed(written)]).toEqual([
    false,
    true,
    true,
  ]);
  expect(await rowsOfFile(`${path}.lhe`)).toEqual(await rowsOfFile(path));
});

test('groups within groups, a group with no type, and a weight outside any group', async () => {
  const header = `<initrwgt><weight id='loose'/>\n<weightgroup name="outer" combine="envelope">\n<weight id="1001"> muR=0.2E+01 muF=1.0 </weight>
<weightgroup>\n<weight id="2">inner</weight>\n</weightgroup>\n<weight id="last">y</weight>\n</initrwgt>`;
  const { header: found, rows } = await readAny(
    saved(lheFile({ header, events: [lheEvent({ tail: '<weights>\n1 2\n3 4</weights>\n' })] })),
  );
  expect(found.weights.map(({ name, mur, group }) => [name, mur, group])).toEqual([
    ['loose', 1, 'single'],
    ['1001', 2, 'scale'],
    ['2', 1, 'single'],
    ['last', 1, 'single'],
  ]);
  expect(rows[0].weights).toEqual({ loose: 1, 1001: 2, 2: 3, last: 4 });
});

test('<rwgt> wins over <weights>, in either order', async () => {
  const [list, named] = ['<weights> 7 8 </weights>\n', rwgt({ b: 2, a: 1 })];
  const rows = await rowsOfFile(
    saved(
      lheFile({
        header: declared('a', 'b'),
        events: [lheEvent({ tail: list + named }), lheEvent({ tail: named + list })],
      }),
    ),
  );
  expect(rows.map(({ weights }) => weights)).toEqual([
    { a: 1, b: 2 },
    { a: 1, b: 2 },
  ]);
});

test('a weight that a later event lacks is counted', async () => {
  const events = [lheEvent({ tail: rwgt({ a: 1, b: 2 }) }), lheEvent({ tail: rwgt({ b: 3 }) })];
  const { rows, warnings } = await readAny(saved(lheFile({ events })));
  expect(rows[1].weights).toEqual({ a: 1200, b: 3 });
  expect(warnings).toEqual([expect.stringMatching(/1 times an event lacks a named weight/)]);
});

test('a group is one trial, and stays one through LHE, Arrow and HepMC', async () => {
  const group = (real, counter) =>
    `<eventgroup nreal="1" ncounter="1">\n${lheEvent({ weight: real })}${lheEvent({ weight: counter })}</eventgroup>\n`;
  const path = saved(
    lheFile({ init: '11 -11 45.6 45.6 0 0 0 0 -4 1\n2 0 1000 1', events: [group(1000, -999), group(500, -497)] }),
  );
  for (const name of [
    path,
    ...['arrow', 'lhe', 'hepmc', 'hmpb', 'hepmc2'].map((extension) => `${path}.${extension}`),
  ]) {
    if (name !== path) await convert(path, name);
    // The sums are 1 and 3, so the mean is 2 with the error 1.
    const { crossSection, events, histograms } = await analyze([name], { hist: ['ht:1:0:100'] });
    expect([events, crossSection, histograms[0].errors[0]], name).toEqual([2, { value: 2, error: 1 }, 0.01]);
  }
  await expect(convert(path, `${path}.lhe1`)).rejects.toThrow(/no groups/);
});

test.each([
  ['unit weights take XSECUP', '3 1\n50 2 1 1', [1, 1, 1, 1], '', 50],
  ['so do signed ones', '-3 1\n50 2 1 1', [1, 1, 1, -1], '', 50],
  ['weights in pb give their mean', '-4 1\n50 20 90 1', [30, 90], '', 60],
  ['POWHEG leaves XSECUP open', '-4 1\n-1 -1 1 1', [30, 90], '', 60],
  ['Sherpa counts trials', '3 1\n1 1 1 1', [30, 90], ' trials="4"', 15],
])('%s', async (_, init, weights, attributes, expected) => {
  const path = saved(
    lheFile({
      init: `11 -11 45.6 45.6 0 0 0 0 ${init}`,
      events: weights.map((weight) => lheEvent({ weight, attributes })),
    }),
  );
  expect((await info(path)).crossSection.value).toBeCloseTo(expected, 12);
  const { histograms } = await analyze([path], { hist: ['ht:1:0:100'] });
  expect(100 * histograms[0].values[0]).toBeCloseTo(expected, 12);
  for (const extension of ['arrow', 'parquet', 'lhe', 'hepmc', 'hepmc2', 'hmpb']) {
    await convert(path, `${path}.${extension}`);
    expect((await info(`${path}.${extension}`)).crossSection.value, extension).toBeCloseTo(expected, 12);
  }
});

test("MadGraph's weights that sum to the cross section are known by the run card", async () => {
  const path = saved(
    lheFile({
      header: ' sum = event_norm ! average/sum',
      events: [lheEvent({ weight: 600 }), lheEvent({ weight: 600 })],
    }),
  );
  await convert(path, `${path}.lhe`);
  for (const name of [path, `${path}.lhe`])
    expect((await info(name)).crossSection).toEqual({ value: 1200, error: expect.closeTo(3, 12) });
});

test('a mean weight far from the stated cross section is said', async () => {
  const { warnings } = await info(saved(lheFile({ events: [lheEvent({ weight: 1 }), lheEvent({ weight: 1 })] })));
  expect(warnings).toEqual([expect.stringMatching(/the weights give 1.*but the file states 1200/)]);
});

test('an empty event, and a file with no event, go through every format', async () => {
  for (const events of [[lheEvent(), lheEvent({ particles: [] }), lheEvent()], []]) {
    const path = saved(lheFile({ events }));
    for (const extension of ['arrow', 'parquet', 'lhe', 'hepmc', 'hepmc2', 'hmpb', 'oscar']) {
      await convert(path, `${path}.${extension}`);
      const rows = await rowsOfFile(`${path}.${extension}`);
      expect(
        rows.map(({ particles }) => particles.filter(({ status }) => status === 1).length),
        extension,
      ).toEqual(events.length > 0 ? [2, 0, 2] : []);
    }
  }
});

test('a conversion names what it leaves out', async () => {
  const path = saved(
    lheFile({ events: [lheEvent({ tail: '#remark\n<clustering>\n<clus scale="1">4 5</clus>\n</clustering>\n' })] }),
  );
  expect((await convert(path, `${path}.arrow`)).warnings).toEqual([
    expect.stringMatching(/Not copied from .*: # lines in events; <clustering>\.$/),
  ]);
});

test.each([
  ['no <init>', lheFile().replace(/<init>.*<\/init>\n/s, ''), /:\d+: .*<init>/],
  [
    'a missing particle',
    lheFile().replace(`${EE_PARTICLES[3]}\n`, ''),
    /:14: NUP announces 4 particles, but the event has 3/,
  ],
  ['a particle too many', lheFile().replace('4 1 1200', '3 1 1200'), /:14: found more than the 3 particles/],
  [
    'twelve columns',
    lheFile().replace('36.48 45.6 0 0 9', '36.48 45.6 0 0'),
    /:13: expected the spin \(column 13 of 13\)/,
  ],
  [
    'a mother out of range',
    lheFile().replace('1 1 1 2 501', '1 1 1 5 501'),
    /:13: the mother 5 is not one of the event's 4/,
  ],
  ['a decimal comma', lheFile().replace('27.36', '27,36'), /:13: px: .*"27,36".*comma/],
  ['stars', lheFile().replace('27.36', '*****'), /:13: px: expected a finite number/],
  [
    'too many weights',
    lheFile({ header: declared('a'), events: [lheEvent({ tail: '<weights>1 2</weights>\n' })] }),
    /more numbers than the 1 weights/,
  ],
  ['an absurd count', lheFile().replace('4 1 1200', '2000000000 1 1200'), /:10: NUP is 2000000000; .* 2000000/],
  ['two files in one', lheFile() + lheFile(), /partonic merge/],
  ['no closing tag', lheFile().replace('</LesHouchesEvents>\n', ''), /truncated\. Whole events before this: 1/],
])('%s is refused', async (_, text, message) => {
  await expect(info(saved(text))).rejects.toThrow(message);
});

test('an LHE file is no card', async () => {
  await expect(run(saved(lheFile()))).rejects.toThrow(/Les Houches event file, not a card.*BLOCK EVENTS/);
});
