import { mothersOf, withPositions } from '../../core/batch-operations.js';
import { count } from '../../core/counters.js';
import { type Particles, STATUS } from '../../core/event-batch.js';
import {
  type EncodeContext,
  type Encoder,
  loseColumns,
  loseFields,
  type StreamFormat,
  splice,
} from '../events/encoder.js';
import type { EventHeader } from '../events/header.js';
import { TextWriter } from '../text/text-writer.js';
import { ION_FIELDS, ionNumbers, PDF_FIELDS, pdfNumbers } from './event-attributes.js';
import { GraphWriter } from './graph-writer.js';
import { PLACEHOLDER } from './read-ascii2.js';
import { writtenWeightNames } from './run-info.js';
import { NO_VERTEX } from './vertex-members.js';

const ION_NUMBERS = 13;
const KEPT_INFO = [...PDF_FIELDS, ...ION_FIELDS.slice(0, ION_NUMBERS), 'alphaqed', 'mpi'];

function writeParticle(out: TextWriter, particles: Particles, graph: GraphWriter, place: number): void {
  const { id, px, py, pz, e, m, status, colour, anticolour } = particles;
  const k = graph.first + place;
  out
    .ascii('P')
    .integer(place + 1)
    .integer(id[k])
    .real(px[k])
    .real(py[k])
    .real(pz[k])
    .real(e[k])
    .real(m[k]);
  out
    .integer(status[k])
    .ascii(' 0 0')
    .integer(-graph.end[place] - 1)
    .integer(Number(colour[k] !== 0) + Number(anticolour[k] !== 0));
  if (colour[k] !== 0) out.integer(1).integer(colour[k]);
  if (anticolour[k] !== 0) out.integer(2).integer(anticolour[k]);
  out.ascii('\n');
}

function writeVertices(out: TextWriter, particles: Particles, graph: GraphWriter): void {
  const { incoming, outgoing, production, point } = graph;
  for (let v = 0; v < graph.vertexCount; v++) {
    let orphans = 0;
    for (let at = incoming.starts[v]; at < incoming.starts[v + 1]; at++)
      if (production[incoming.places[at]] === NO_VERTEX) orphans++;
    graph.position(v);
    out
      .ascii('V')
      .integer(-v - 1)
      .integer(0)
      .real(point[0])
      .real(point[1])
      .real(point[2])
      .real(point[3]);
    out
      .integer(orphans)
      .integer(outgoing.starts[v + 1] - outgoing.starts[v])
      .ascii(' 0\n');
    for (let at = incoming.starts[v]; at < incoming.starts[v + 1]; at++)
      if (production[incoming.places[at]] === NO_VERTEX) writeParticle(out, particles, graph, incoming.places[at]);
    for (let at = outgoing.starts[v]; at < outgoing.starts[v + 1]; at++)
      writeParticle(out, particles, graph, outgoing.places[at]);
  }
}

/** The format lists particles under vertices, so those with neither mother nor daughter need one of their own. */
function writeLoose(
  out: TextWriter,
  particles: Particles,
  graph: GraphWriter,
  loose: readonly number[],
  { warnings }: EncodeContext,
): void {
  const vertex = -graph.vertexCount - 1;
  const [px, py, pz, e] = [particles.px, particles.py, particles.pz, particles.e].map((column) =>
    loose.reduce((total, place) => total + column[graph.first + place], 0),
  );
  out
    .ascii('V')
    .integer(vertex)
    .ascii(' 0 0 0 0 0 1')
    .integer(loose.length)
    .ascii(' 0\nP')
    .integer(graph.size + 1)
    .integer(PLACEHOLDER.id);
  out
    .real(px)
    .real(py)
    .real(pz)
    .real(e)
    .real(Math.sqrt(Math.abs(e * e - px * px - py * py - pz * pz)));
  out.integer(PLACEHOLDER.status).ascii(' 0 0').integer(vertex).ascii(' 0\n');
  for (const place of loose) writeParticle(out, particles, graph, place);
  count(
    warnings,
    `{} events have particles with no vertex, which HepMC2 cannot list; they are given a mother of code ${PLACEHOLDER.id} and status ${PLACEHOLDER.status}.`,
    1,
  );
}

function createEncoder(header: EventHeader): Encoder {
  const out = new TextWriter();
  const graph = new GraphWriter();
  const names = writtenWeightNames(header, /["\p{Cc}]/gu);
  const nameLine = `N ${names.length} ${names.map((name) => `"${name}"`).join(' ')}\nU GEV MM\n`;
  const renamed = header.weights.filter(({ name }, k) => name !== names[k + 1]).length;
  const known = (value: number | undefined): number => (Number.isFinite(value) ? (value as number) : -1);
  return (batch, context) => {
    const particles = withPositions(batch.particles as Particles);
    const mothers = mothersOf(particles);
    const weights = [batch.weight, ...header.weights.map(({ name }) => batch.weights?.get(name) as Float64Array)];
    const [pdf, ions, mpi, alphaQed] = [
      pdfNumbers(batch),
      ionNumbers(batch),
      batch.info?.get('mpi'),
      batch.info?.get('alphaqed'),
    ];
    const cuts = new Int32Array(batch.weight.length);
    for (let row = 0; row < cuts.length; row++) {
      graph.build(particles, mothers, row, context);
      const [loose, beams]: number[][] = [[], []];
      let astray = 0;
      for (let place = 0; place < graph.size; place++) {
        if (graph.production[place] === NO_VERTEX && graph.end[place] === NO_VERTEX) loose.push(place);
        if (particles.status[graph.first + place] === STATUS.beam) beams.push(place + 1);
        if (graph.isAstray(place)) astray++;
      }
      count(context.losses, 'production points that are no vertex', astray);
      out
        .ascii('E')
        .real(Number(batch.event[row]))
        .integer(known(mpi?.[row]) | 0)
        .real(known(batch.scale?.[row]));
      out
        .real(known(batch.alphas?.[row]))
        .real(known(alphaQed?.[row]))
        .integer(batch.process?.[row] ?? 0)
        .integer(0);
      out
        .integer(graph.vertexCount + Number(loose.length > 0))
        .integer(beams[0] ?? 0)
        .integer(beams[1] ?? 0)
        .integer(0)
        .integer(weights.length);
      for (let k = 0; k < weights.length; k++) out.real(weights[k][row]);
      cuts[row] = out.ascii('\n').text(nameLine).size;
      for (const [letter, values] of [
        ['H', ions(row)?.slice(0, ION_NUMBERS)],
        ['F', pdf(row)],
      ] as const) {
        if (values === undefined) continue;
        out.ascii(letter);
        for (const value of values) out.real(value);
        out.ascii('\n');
      }
      writeVertices(out, particles, graph);
      if (loose.length > 0) writeLoose(out, particles, graph, loose, context);
    }
    loseColumns(batch, ['terms', 'mur', 'muf', 'info'], context.losses, KEPT_INFO);
    loseFields(particles, ['weight', 'spin', 'lifetime'], context.losses);
    if (context.firstRow === 0) {
      count(context.losses, 'the card', Number(header.card !== ''));
      count(
        context.losses,
        "the run's description",
        Number(header.origin !== undefined && header.origin.format !== 'hepmc2'),
      );
      count(context.warnings, '{} weights have a name that HepMC2 cannot spell, and are renamed.', renamed);
    }
    return { bytes: out.take(), cuts };
  };
}

export const HEPMC2: StreamFormat = {
  createEncoder,
  opening: () => 'HepMC::Version 2.06.09\nHepMC::IO_GenEvent-START_EVENT_LISTING\n',
  complete: (encoded, { crossSection }) =>
    splice(encoded, Buffer.from(`C ${crossSection.value} ${crossSection.error}\n`)),
  closing: () => 'HepMC::IO_GenEvent-END_EVENT_LISTING\n',
};
