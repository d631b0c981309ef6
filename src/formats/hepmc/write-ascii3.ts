import { mothersOf, withPositions } from '../../core/batch-operations.js';
import type { Particles } from '../../core/event-batch.js';
import { type Encoder, loseColumns, type StreamFormat, splice } from '../events/encoder.js';
import { type EventHeader, unitOf } from '../events/header.js';
import { TextWriter } from '../text/text-writer.js';
import { type AttributeSink, attributeWriter, crossSectionText } from './attribute-writer.js';
import { GraphWriter } from './graph-writer.js';
import { escapeString, HEPMC3_VERSION, runInfo } from './run-info.js';
import { NO_VERTEX } from './vertex-members.js';

/** Writes the V line of a vertex unless it can be left implicit, and returns what its daughters call their parent. */
function writeVertex(out: TextWriter, graph: GraphWriter, vertex: number, daughter: number): number {
  const { starts, places } = graph.incoming;
  const mother = places[starts[vertex]];
  // A vertex with no position of its own inherits that of the one before it.
  const before = graph.production[mother];
  const isPlaced =
    !graph.shareOrigin(daughter, before === NO_VERTEX ? -1 : graph.firstDaughter(before)) && graph.position(vertex);
  if (starts[vertex + 1] - starts[vertex] === 1 && mother < daughter && !isPlaced) return mother + 1;
  out
    .ascii('V')
    .integer(-vertex - 1)
    .ascii(' 0 [')
    .digits(mother + 1);
  for (let at = starts[vertex] + 1; at < starts[vertex + 1]; at++) out.ascii(',').digits(places[at] + 1);
  out.ascii(']');
  if (isPlaced) out.ascii(' @').real(graph.point[0]).real(graph.point[1]).real(graph.point[2]).real(graph.point[3]);
  out.ascii('\n');
  return -vertex - 1;
}

function createEncoder(header: EventHeader, isNormalised: boolean): Encoder {
  const out = new TextWriter();
  const graph = new GraphWriter();
  const parents: number[] = [];
  const start = (id: number, name: string): TextWriter => out.ascii('A').integer(id).ascii(' ').ascii(name);
  const sink: AttributeSink = {
    number: (id, name, value) => start(id, name).real(value).ascii('\n'),
    numbers(id, name, values, prefix) {
      start(id, name);
      if (prefix) out.ascii(` ${prefix.trim()}`);
      for (const value of values) out.real(value);
      out.ascii('\n');
    },
  };
  return (batch, context) => {
    const particles = withPositions(batch.particles as Particles);
    const { id, px, py, pz, e, m, status } = particles;
    const mothers = mothersOf(particles);
    const weights = [batch.weight, ...header.weights.map(({ name }) => batch.weights?.get(name) as Float64Array)];
    const writeAttributes = attributeWriter(batch, particles, isNormalised && unitOf(header) === 'pb', graph, sink);
    const cuts = new Int32Array(batch.weight.length);
    for (let row = 0; row < cuts.length; row++) {
      graph.build(particles, mothers, row, context);
      out
        .ascii('E')
        .real(Number(batch.event[row]))
        .integer(graph.vertexCount)
        .integer(graph.size)
        .ascii('\nU GEV MM\nW');
      for (let k = 0; k < weights.length; k++) out.real(weights[k][row]);
      cuts[row] = out.ascii('\n').size;
      writeAttributes(row);
      for (let place = 0, k = graph.first, written = 0; place < graph.size; place++, k++) {
        const vertex = graph.production[place];
        if (vertex === written) parents[written++] = writeVertex(out, graph, vertex, place);
        out
          .ascii('P')
          .integer(place + 1)
          .integer(vertex === NO_VERTEX ? 0 : parents[vertex])
          .integer(id[k]);
        out.real(px[k]).real(py[k]).real(pz[k]).real(e[k]).real(m[k]).integer(status[k]).ascii('\n');
      }
    }
    loseColumns(batch, ['terms'], context.losses);
    return { bytes: out.take(), cuts };
  };
}

export const HEPMC3: StreamFormat = {
  createEncoder,
  opening(header, { particles }) {
    const { weightNames, tools, attributes } = runInfo(header, particles);
    const [major, ...minor] = HEPMC3_VERSION;
    return [
      `HepMC::Version ${[major, ...minor.map((part) => String(part).padStart(2, '0'))].join('.')}`,
      'HepMC::Asciiv3-START_EVENT_LISTING',
      `W ${escapeString(weightNames.join('\n'))}`,
      ...tools.map(({ name, version, description }) => `T ${escapeString([name, version, description].join('\n'))}`),
      ...attributes.map(([name, text]) => `A ${name.replace(/\s/g, '_')} ${escapeString(text)}`),
      '',
    ].join('\n');
  },
  complete: (encoded, total) => splice(encoded, Buffer.from(`A 0 GenCrossSection ${crossSectionText(total)}\n`)),
  closing: () => 'HepMC::Asciiv3-END_EVENT_LISTING\n',
};
