/** Files from other programs, against the values that those programs' readers give. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { analyze, convert, info, reweight } from 'partonic/analysis';
import { parseYoda, readSpectrum } from 'partonic/formats';
import { run } from 'partonic/generator';
import { expect, test } from 'vitest';
import { isInner, yodaType } from '../../dist/formats/yoda/objects.js';
import { lheEvent, lheFile, readAny, rowsOfFile, saved, total } from '../support/event-files.js';
import { card, scratch } from '../support/harness.js';
import { reference, referenceJson, withReference } from './peers.js';

const samples = (folder) =>
  Object.entries(referenceJson(`formats/${folder}/expected.json`, { files: {} }).files).map(([name, expected]) => [
    name,
    reference(`formats/${folder}/${name}`),
    expected,
  ]);
const near = (value, tolerance = 1e-12) =>
  value === 0 ? expect.closeTo(0, 15) : expect.closeTo(value, -Math.log10(2 * tolerance * Math.abs(value)));
const finals = (rows) => rows.flatMap(({ particles }) => particles.filter(({ status }) => status === 1));
const HEPMC = ['hepmc2', 'hepmc3', 'hepmc3-protobuf'].flatMap(samples);

withReference('real files', () => {
  test.each(samples('lhe'))('%s', async (_, path, expected) => {
    const [found, { rows, header }] = [await info(path), await readAny(path, { asWritten: true })];
    expect(found).toMatchObject({
      format: 'lhe',
      events: expected.events,
      particles: expected.particles,
      negativeWeights: expected.negativeEvents,
      sumWeights: near(expected.sumW),
      beams: expected.beams,
    });
    expect([found.weightNames.length, header.origin.energies]).toEqual([expected.namedWeights, expected.beamEnergies]);
    if (found.statedCrossSection)
      expect(found.statedCrossSection.value).toEqual(near(total(expected.processes, ([value]) => value)));
    expect([total(rows, ({ weight }) => weight ** 2), total(finals(rows), ({ e }) => e)]).toEqual([
      near(expected.sumW2),
      near(expected.sumFinalEnergy),
    ]);
    for (const [name, value] of Object.entries(expected.sumOfNamedWeight))
      expect(total(rows, ({ weights }) => weights[name])).toEqual(near(value));
    const own = rows[0].particles.filter(({ status }) => status !== 4);
    const { id, status, mother1, mother2, colour, anticolour, px, py, pz, e, m, lifetime, spin } = own.at(-1);
    const mothers = [mother1, mother2].map((place) => Math.max(0, place - rows[0].particles.length + own.length));
    const lastParticle = [id, status, ...mothers, colour, anticolour, px, py, pz, e, m, lifetime, spin];
    expect({
      scale: rows[0].scale,
      alphaS: rows[0].alphas,
      ids: own.map((particle) => particle.id),
      lastParticle,
    }).toEqual(expected.firstEvent);
  });

  test.each(HEPMC)('%s', async (name, path, expected) => {
    const [found, { rows, header }] = [await info(path), await readAny(path, { asWritten: true })];
    // The C++ library discards two particles of this file, with their vertices.
    const [particles, vertices] = name === 'no-weights.hepmc' ? [620, 264] : [expected.particles, expected.vertices];
    expect(found).toMatchObject({ events: expected.events, particles, vertices });
    const perGev = expected.units[0] === 'MEV' ? 1000 : 1;
    if (name !== 'no-weights.hepmc') {
      expect(
        total(
          rows.flatMap((row) => row.particles),
          ({ mothers }) => mothers.length,
        ),
      ).toBe(expected.parentLinks);
      expect([
        finals(rows).length,
        perGev * total(finals(rows), ({ e }) => e),
        perGev * total(finals(rows), ({ px, py }) => Math.hypot(px, py)),
      ]).toEqual([expected.finalParticles, near(expected.sumFinalEnergy), near(expected.sumFinalPt)]);
    }
    expect([rows[0].event, rows.at(-1).event].map(Number)).toEqual([
      expected.firstEventNumber,
      expected.lastEventNumber + Number(name === 'run-attributes.hepmc'),
    ]);
    expect(Object.keys(rows[0].weights).length + 1).toBe(Math.max(1, expected.weightsPerEvent));
    expect(total(rows, (row) => row.weights[found.weightNames[0]] ?? row.weight)).toEqual(
      near(expected.sumFirstWeight ?? rows.length),
    );
    if (found.weightNames.length > 0)
      expect([found.weightNames.slice(0, 4), found.weightNames.at(-1)]).toEqual([
        expected.firstWeightNames,
        expected.lastWeightName,
      ]);
    expect(header.origin.tools.map(Object.values)).toEqual(expected.tools);
    expect(found.crossSection ? Object.values(found.crossSection) : null).toEqual(
      expected.lastCrossSection?.map((value) => near(value)) ?? null,
    );
  });

  test.each(samples('oscar'))('%s', async (_, path, expected) => {
    const rows = await rowsOfFile(path);
    const [{ id, vt, vx, m, px }] = rows[0].particles;
    expect([
      rows.map(({ particles }) => particles.length),
      rows.map((row) => row.info.impact),
      { pdg: id, t: vt, x: vx, mass: m, px },
    ]).toEqual([expected.particlesPerEvent, expected.impactParameters, expected.firstParticle]);
    expect([total(finals(rows), ({ e }) => e), total(finals(rows), ({ pz }) => pz)]).toEqual([
      near(expected.sumEnergy),
      near(expected.sumPz),
    ]);
    const copy = join(scratch(), 'copy.oscar');
    await convert(path, copy);
    expect(total(readFileSync(copy, 'utf8').match(/^\d.*/gm), (line) => Number(line.split(' ')[11]))).toBe(
      expected.sumCharge,
    );
  });

  test.each([...samples('lhe'), ...HEPMC, ...samples('oscar')])(
    '%s goes into every format, and through an analysis',
    async (_, path) => {
      const folder = scratch();
      const momenta = async (file) =>
        finals(await rowsOfFile(file)).map(({ id, px, py, pz, e, m }) => [id, px, py, pz, e, m]);
      const [expected, { crossSection }] = [await momenta(path), await info(path)];
      await run(card({ EVENTS: [`file ${path}`] }), { output: join(folder, 'start.arrow') });
      for (const extension of ['parquet', 'lhe', 'hepmc', 'hepmc2', 'hmpb', 'oscar']) {
        for (const source of [path, join(folder, 'start.arrow')]) {
          const copy = join(folder, `copy.${extension}`);
          await convert(source, copy, { force: true });
          const found = await info(copy);
          expect(await momenta(copy), extension).toEqual(expected);
          expect(found.unit === 'pb' ? found.crossSection.value : undefined, extension).toEqual(
            crossSection && extension !== 'oscar' ? near(crossSection.value) : undefined,
          );
        }
      }
      const { histograms } = await analyze([path], { hist: ['njets:1:0:100'] });
      expect(100 * histograms[0].values[0]).toEqual(near(crossSection?.value ?? (await info(path)).meanWeight));
    },
  );

  test.each(samples('slha'))('%s, and its copy', async (_, original, expected) => {
    const copy = join(scratch(), 'copy.slha');
    await convert(original, copy);
    const comments = (path) =>
      readFileSync(path, 'latin1')
        .match(/#.*/g)
        .map((text) => text.slice(1).trim())
        .filter(Boolean);
    expect(comments(copy)).toEqual(comments(original));
    for (const path of [original, copy]) {
      const [found, spectrum] = [await info(path), readSpectrum(path)];
      const decays = Object.values(found.decays);
      expect([
        found.blocks.length,
        Object.keys(found.masses).length,
        decays.length,
        total(decays, ({ channels }) => channels),
        found.xsectionRows,
      ]).toEqual([
        expected.blockStatements,
        expected.massEntries,
        expected.decayTables,
        expected.decayChannels,
        expected.xsectionRows,
      ]);
      expect(found.masses).toMatchObject(expected.mass);
      for (const [id, { sumBR, ...table }] of Object.entries(expected.decays))
        expect([
          found.decays[id],
          total(spectrum.decays.get(Number(id)).channels, ({ branching }) => branching),
        ]).toEqual([table, near(sumBR)]);
      expect(
        total(
          spectrum.crossSections.flatMap(({ rows }) => rows),
          ({ value }) => value,
        ),
      ).toEqual(near(expected.sumXsection));
      for (const { block, key, q, argument, value } of expected.readByHand ?? []) {
        const own =
          block === 'SPINFO'
            ? spectrum.program(block).program
            : argument
              ? spectrum.particles.get(argument).spinStates
              : spectrum.value(block, key, q);
        expect(own).toBe(value);
      }
    }
  });

  test.each(samples('yoda'))('%s, and its copies', async (_, path, expected) => {
    const read = (file) =>
      parseYoda((file.endsWith('.gz') ? gunzipSync(readFileSync(file)) : readFileSync(file)).toString(), file).objects;
    const objects = read(path);
    expect((await info(path)).objects).toBe(expected.objects);
    for (const [tag, { objects: size, rows, sum }] of Object.entries(expected.byType)) {
      const own = objects.filter(({ type, version }) => tag === (version === 1 ? type : `${type}_V${version}`));
      const listed = own.flatMap((object) =>
        object.rows.filter((_, row) => object.version === 3 || isInner(object, row)),
      );
      const values = listed.map((row) => (yodaType(own[0].type).kind === 'scatter' ? row.at(-3) : row[0]));
      expect([own.length, listed.length, total(values, (value) => value || 0), own[0].path]).toEqual([
        size,
        rows,
        near(sum),
        expected.firstOfType[tag].path,
      ]);
      expect(own[0].errorLabels).toEqual(expected.firstOfType[tag].errorLabels ?? []);
    }
    for (const extension of ['yoda', 'yoda2']) {
      const copy = join(scratch(), `copy.${extension}`);
      await convert(path, copy);
      expect(read(copy).map((object) => ({ ...object, version: 0 }))).toEqual(
        objects.map((object) => ({ ...object, version: 0 })),
      );
    }
  });

  test("MadGraph's own weights give a scale band, and its stated densities let another PDF act", async () => {
    const path = reference('formats/lhe/madgraph-3.5.8-jj.lhe.gz');
    const { variations, uncertainties } = await reweight([path], { pdf: ['mstw2008-lo'] });
    expect([variations.filter(({ group }) => group === 'scale').length, uncertainties.map(({ kind }) => kind)]).toEqual(
      [8, ['scale', 'pdf']],
    );
    // Two leading-order fits of the gluon at small x agree to some tens of per cent.
    expect(Math.abs(Math.log(variations[1].value / variations[0].value))).toBeLessThan(0.4);
  });

  test.each(samples('slha').filter(([, , { decays }]) => decays[1000021]))(
    'gluinos decay to the end with %s',
    async (_, param, { mass }) => {
      const folder = scratch();
      const m = mass[1000021];
      const line = (sign, tags) => `1000021 1 0 0 ${tags} 0 0 ${sign * 500} ${Math.hypot(m, 500)} ${m} 0 9`;
      const input = saved(
        lheFile({ events: new Array(300).fill(lheEvent({ particles: [line(1, '501 502'), line(-1, '502 501')] })) }),
      );
      await run(card({ EVENTS: [`file ${input}`], DECAYS: [] }), { param, output: join(folder, 'out.lhe') });
      for (const row of await rowsOfFile(join(folder, 'out.lhe'))) {
        const own = finals([row]);
        expect([own.filter(({ id }) => Math.abs(id) > 1e6).map(({ id }) => id), total(own, ({ e }) => e)]).toEqual([
          [1000022, 1000022],
          near(2 * Math.hypot(m, 500)),
        ]);
      }
    },
  );
});
