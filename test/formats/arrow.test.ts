import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tableFromIPC } from 'apache-arrow';
import fc from 'fast-check';
import { analyze, info } from 'partonic/analysis';
import { beforeAll, expect, test } from 'vitest';
import { generate, readRows } from '../support/events.js';
import { ROOT, scratch } from '../support/harness.js';

let plain: Awaited<ReturnType<typeof generate>>;
beforeAll(async () => {
  plain = await generate('ee-jets', { events: 20 });
});

test("the Arrow library's own reader sees the same events", () => {
  const table = tableFromIPC(readFileSync(plain.path));
  expect([...table.getChild('weight').toArray()]).toEqual(plain.rows.map(({ weight }) => weight));
  expect(
    table
      .getChild('particles')
      .get(7)
      .toArray()
      .map((particle) => particle.toJSON()),
  ).toEqual(plain.rows[7].particles);
  expect(table.schema.metadata.get('partonic.format')).toBe('1');
});

test('zstd stores the same events in less space', async () => {
  const [loose, packed] = [
    await generate('ee-jets', { events: 2000 }),
    await generate('ee-jets', { events: 2000, set: ['RUN.compression=zstd'] }),
  ];
  expect(packed.rows).toEqual(loose.rows);
  expect(statSync(packed.path).size).toBeLessThan(0.5 * statSync(loose.path).size);
});

test('a file cut off anywhere is called truncated', async () => {
  const [bytes, path] = [readFileSync(plain.path), join(scratch(), 'cut.arrow')];
  const property = fc.asyncProperty(fc.integer({ min: 6, max: bytes.length - 1 }), async (length) => {
    writeFileSync(path, bytes.subarray(0, length));
    await expect(info(path)).rejects.toThrow(/cut\.arrow: truncated/);
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
});

test('a damaged byte gives events or an input error, never a crash', async () => {
  const [bytes, path] = [readFileSync(plain.path), join(scratch(), 'damaged.arrow')];
  const property = fc.asyncProperty(fc.nat(bytes.length - 1), fc.integer({ min: 1, max: 255 }), async (place, flip) => {
    writeFileSync(
      path,
      bytes.map((byte, at) => (at === place ? byte ^ flip : byte)),
    );
    await readRows(path).catch((error) => expect(error.name, error.stack).toBe('InputError'));
  });
  await fc.assert(property, { seed: 1, numRuns: 600 });
});

test('a file of a newer format says so', async () => {
  const text = readFileSync(plain.path).toString('latin1');
  const path = join(
    scratch({ 'new.arrow': Buffer.from(text.replaceAll('\x01\0\0\x001\0', '\x01\0\0\x009\0'), 'latin1') }),
    'new.arrow',
  );
  await expect(info(path)).rejects.toThrow(/format 9.*Upgrade/);
});

test('the stored file of format 1 opens whole, and reweights to its own weights', async () => {
  const path = join(ROOT, 'test/stored/events-format-1.arrow');
  const [stored, rows] = [await info(path), await readRows(path)];
  expect(stored).toMatchObject({ events: 10, particles: 60, weightNames: ['mur2_muf2'] });
  expect(rows.map(({ particles }) => particles.length)).toEqual(new Array(10).fill(6));
  const { variations } = await analyze([path], { scales: '1:1', hist: ['m(l1+l2):5:66:116'] });
  expect(variations[1].value / stored.crossSection.value).toBeCloseTo(1, 4);
});
