/** Ordinary variants give the clean result; damage gives whole events and then a clear error. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { convert, info, runAndAnalyze } from 'partonic/analysis';
import { parseSlha, parseYoda, Spectrum } from 'partonic/formats';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  HEPMC2_FILE,
  hepmc3File,
  lheEvent,
  lheFile,
  OSCAR_FILE,
  readAny,
  rowsOfFile,
  saved,
} from '../support/event-files.js';
import { scratch } from '../support/harness.js';

const TEXTS = {
  lhe: lheFile({
    header: '<!-- made in Kraków -->',
    events: [
      lheEvent({ tail: '<rwgt>\n<wgt id="1">1.5e+3</wgt>\n</rwgt>\n' }),
      lheEvent({ tail: '<rwgt>\n<wgt id="1">2.5e+3</wgt>\n</rwgt>\n' }),
    ],
  }),
  hepmc3: hepmc3File(),
  hepmc2: HEPMC2_FILE,
  oscar: OSCAR_FILE.replace('# gen-0.1', '# Kraków'),
};

const VARIANTS = {
  BOM: (text) => `\ufeff${text}`,
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'big-endian UTF-16': (text) => Buffer.from(text, 'utf16le').swap16(),
  'Latin-1': (text) => Buffer.from(text, 'latin1'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  tabs: (text) => text.replace(/ (?!b")/g, '\t'),
  'no-break spaces': (text) => text.replace(/(?<=\d) (?=[\d-])/g, '\u00a0'),
  'upper case': (text) => text.toUpperCase().replaceAll('"A B"', '"a b"'),
  'lower case': (text) => text.toLowerCase(),
  'blank and indented lines': (text) => text.replaceAll('\n', ' \n\n  '),
  'no final newline': (text) => text.trimEnd(),
  'Fortran exponents': (text) => text.replaceAll('45.6 ', '0.456D+02 ').replaceAll('0.138', '1.38-001'),
  gzip: (text) => gzipSync(text),
  'gzip in two members': (text) => Buffer.concat([gzipSync(text.slice(0, 200)), gzipSync(text.slice(200))]),
};

describe.each(Object.entries(TEXTS))('%s', (_, text) => {
  test.each(Object.entries(VARIANTS))('with %s', async (_, vary) => {
    expect(await rowsOfFile(saved(vary(text)))).toEqual(await rowsOfFile(saved(text)));
  });
});

const EXTENSIONS = ['lhe', 'lhe.gz', 'hepmc', 'hepmc2', 'hmpb', 'oscar', 'oscar.gz', 'parquet', 'arrow'];
let folder: string;
beforeAll(async () => {
  folder = scratch();
  await runAndAnalyze('top-decays', {
    events: 12,
    scales: '2:2',
    output: EXTENSIONS.map((extension) => join(folder, `t.${extension}`)),
  });
});

async function outcome(bytes) {
  writeFileSync(join(folder, 'damaged'), bytes);
  const found = await readAny(join(folder, 'damaged'), { asWritten: true });
  if (found.error)
    expect([found.error.name, found.error.message], found.error.stack).toEqual([
      'InputError',
      expect.stringMatching(/^\S+damaged[: ]/),
    ]);
  return found;
}

describe.each(EXTENSIONS)('a .%s file', (extension) => {
  const original = () => readFileSync(join(folder, `t.${extension}`));

  test('that is cut gives whole events, and then an error or a warning', async () => {
    const [bytes, whole] = [original(), await rowsOfFile(join(folder, `t.${extension}`), { asWritten: true })];
    await fc.assert(
      fc.asyncProperty(fc.noBias(fc.nat(bytes.length - 2)), async (length) => {
        const { rows, error, warnings } = await outcome(bytes.subarray(0, length));
        expect(rows).toEqual(whole.slice(0, rows.length));
        // OSCAR has no closing line, so a cut just between events leaves a sound file.
        const isBetween =
          extension === 'oscar' && (rows.length <= 1 || /yes?\n?$|y$/.test(bytes.toString('latin1', 0, length)));
        if (!isBetween) expect(error !== undefined || warnings.length > 0).toBe(true);
      }),
      { seed: 3, numRuns: 150 },
    );
  });

  test('with a byte changed, added or removed never crashes, and misreads no other event', async () => {
    const [bytes, whole] = [original(), await rowsOfFile(join(folder, `t.${extension}`), { asWritten: true })];
    const isText = !/hmpb|parquet|arrow|gz/.test(extension);
    const byte = isText ? fc.constantFrom(...Buffer.from(' \n\0<>#-.,9eEPV"\x80\xff', 'latin1')) : fc.nat(255);
    await fc.assert(
      fc.asyncProperty(
        fc.noBias(fc.nat(bytes.length - 1)),
        fc.array(byte, { maxLength: 1 }),
        fc.nat(1),
        async (at, added, removed) => {
          const { rows, error, warnings } = await outcome(
            Buffer.concat([bytes.subarray(0, at), Buffer.from(added), bytes.subarray(at + removed)]),
          );
          if (error || warnings.length > 0) return;
          expect(rows.length).toBe(whole.length);
          if (!isText) return;
          // A changed digit is a sound file, but the change must stay within its one particle.
          const momenta = (row) => row.particles.map(({ id, px, py, pz, e }) => [id, px, py, pz, e].join());
          const changed = rows.flatMap((row, k) => momenta(row).filter((own) => !momenta(whole[k]).includes(own)));
          expect(changed.length).toBeLessThanOrEqual(
            extension === 'lhe' && at < bytes.indexOf('<event') ? rows.length : 1,
          );
          expect(rows.map(({ particles }) => particles.length)).toEqual(whole.map(({ particles }) => particles.length));
        },
      ),
      { seed: 4, numRuns: 250 },
    );
  });
});

test('damaged SLHA and YODA text is read or refused, and nothing else', async () => {
  await runAndAnalyze('drell-yan', {
    events: 100,
    hist: ['ht:3:0:90'],
    output: ['h.yoda', 'h.yoda2'].map((name) => join(folder, name)),
  });
  const slha =
    'BLOCK GAUGE Q= 1e3\n 1 0.36\nBLOCK NMIX\n 1 1 0.9\nBLOCK QNUMBERS 35\n 1 0\nDECAY 6 1.5\n 1.0 2 24 5\nXSECTION 8e3 2212 2212 2 6 -6\n 0 0 0 1 1 0 5 x\n';
  const cases = [
    [slha, (text) => new Spectrum(parseSlha(text, 'f'))],
    ...['h.yoda', 'h.yoda2'].map((name) => [readFileSync(join(folder, name), 'utf8'), (text) => parseYoda(text, 'f')]),
  ];
  for (const [text, read] of cases) {
    fc.assert(
      fc.property(
        fc.noBias(fc.nat(text.length)),
        fc.constantFrom('', ' ', '\n', '#', 'x', '-', '9', '[', ':'),
        fc.constantFrom(0, 1, 7, 1e6),
        (at, added, removed) => {
          try {
            expect(read(text.slice(0, at) + added + text.slice(at + removed))).toBeDefined();
          } catch (error) {
            expect(`${error.name} ${error.message}`).toMatch(/^InputError f:\d+: /);
          }
        },
      ),
      { seed: 5, numRuns: 1000 },
    );
  }
});

test('a truncated file leaves no output', async () => {
  const path = saved(TEXTS.lhe.slice(0, -60));
  await expect(convert(path, `${path}.hepmc`)).rejects.toThrow(/truncated.*Whole events before this: 1/);
  await expect(info(`${path}.hepmc`)).rejects.toThrow(/no such file/);
});

test('an endless line and a gzip bomb meet their limits', async () => {
  const start = TEXTS.hepmc3.slice(0, TEXTS.hepmc3.indexOf('E 1'));
  await expect(info(saved(start + 'x'.repeat(2 ** 24 + 1)))).rejects.toThrow(
    /:5: the line is longer than the limit of 16 MB/,
  );
  const member = gzipSync(`${' '.repeat(2 ** 22)}\n`.repeat(4));
  await expect(info(saved(Buffer.concat([gzipSync(start), ...new Array(200).fill(member)])))).rejects.toThrow(
    /limit of 500 times/,
  );
});

test('a protobuf frame that claims too much is refused at once', async () => {
  const bytes = readFileSync(join(folder, 't.hmpb'));
  bytes.writeUInt32LE(0xfffffff0, 5);
  await expect(info(saved(bytes))).rejects.toThrow(/byte 4: a frame claims 4294967280 bytes/);
});
