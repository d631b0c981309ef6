/** Small files of each format, written out for the tests. */
import { join } from 'node:path';
import { readEvents } from 'partonic/formats';
import { batchRows } from './events.js';
import { scratch } from './harness.js';

export const EE_PARTICLES = [
  '11 -1 0 0 0 0 0 0 45.6 45.6 0 0 9',
  '-11 -1 0 0 0 0 0 0 -45.6 45.6 0 0 9',
  '1 1 1 2 501 0 27.36 0 36.48 45.6 0 0 9',
  '-1 1 1 2 0 501 -27.36 0 -36.48 45.6 0 0 9',
];

export const lheEvent = ({ weight = 1200, particles = EE_PARTICLES, tail = '', scale = 91.2, attributes = '' } = {}) =>
  `<event${attributes}>\n${particles.length} 1 ${weight} ${scale} 0.0078 0.118\n${particles.map((line) => `${line}\n`).join('')}${tail}</event>\n`;

export const lheFile = ({
  header = '',
  init = '11 -11 45.6 45.6 0 0 0 0 -4 1\n1200 3 1200 1',
  events = [lheEvent()],
} = {}) =>
  `<LesHouchesEvents version="3.0">\n<header>\n${header}\n</header>\n<init>\n${init}\n</init>\n${events.join('')}</LesHouchesEvents>\n`;

export const hepmc3Event = (number, weights = '1', crossSection = '1200 3') =>
  `E ${number} 2 6\nU GEV MM\nW ${weights}\n${crossSection && `A 0 GenCrossSection ${crossSection} -1 -1\n`}A 5 flow1 501\nA 6 flow2 501
P 1 0 11 0 0 45.6 45.6 0 4\nP 2 0 -11 0 0 -45.6 45.6 0 4\nV -1 0 [1,2]\nP 3 -1 23 0 0 0 91.2 91.2 2\nP 4 -1 22 0 0 0 0 0 1
V -2 0 [3] @ 0 0 1e-9 2e-9\nP 5 -2 1 45.6 0 0 45.6 0 1\nP 6 -2 -1 -45.6 0 0 45.6 0 1\n`;

export const hepmc3File = (events = [hepmc3Event(1), hepmc3Event(2)], names = 'Default') =>
  `HepMC::Version 3.02.06\nHepMC::Asciiv3-START_EVENT_LISTING\nW ${names}\nT gen\\|0.1\\|made in Kraków\n${events.join('')}HepMC::Asciiv3-END_EVENT_LISTING\n`;

const hepmc2Event = (
  number,
) => `E ${number} -1 91.2 0.118 0.0078 1 0 2 1 2 0 2 0.5 1.5\nN 2 "a b" "Weight"\nU GEV MM\nC 1200 3
V -1 0 0 0 0 0 2 1 0\nP 1 11 0 0 45.6 45.6 0 4 0 0 -1 0\nP 2 -11 0 0 -45.6 45.6 0 4 0 0 -1 0\nP 3 23 0 0 0 91.2 91.2 2 0 0 -2 0
V -2 0 0 0 1e-9 2e-9 0 2 0\nP 4 1 45.6 0 0 45.6 0 1 0 0 0 1 1 501\nP 5 -1 -45.6 0 0 45.6 0 1 0 0 0 1 2 501\n`;

export const HEPMC2_FILE = `HepMC::Version 2.06.09\nHepMC::IO_GenEvent-START_EVENT_LISTING\n${hepmc2Event(1)}${hepmc2Event(2)}HepMC::IO_GenEvent-END_EVENT_LISTING\n`;

const oscarEvent = (number) =>
  `# event ${number} out 2\n10 1.5 0 0 0.138 0.52 0.5 0 0 211 0 1\n10 0 2 0 0.938 1.1 0 0.57 0 2112 1 0\n# event ${number} end 0 impact 7.5 scattering_projectile_target yes\n`;

export const OSCAR_FILE = `#!OSCAR2013 particle_lists t x y z mass p0 px py pz pdg ID charge\n# Units: fm fm fm fm GeV GeV GeV GeV GeV none none e\n# gen-0.1\n${oscarEvent(0)}${oscarEvent(1)}`;

export const saved = (content, name = 'file') => join(scratch({ [name]: content }), name);

/** The rows that a file gives, and the error that ended it, if one did. */
export async function readAny(path, options = {}) {
  const found = { rows: [], warnings: [], error: undefined, header: undefined };
  try {
    const reader = await readEvents(path, options);
    for await (const batch of reader) found.rows.push(...batchRows(batch));
    return { ...found, header: reader.header, warnings: reader.warnings };
  } catch (error) {
    return { ...found, error };
  }
}

/** The rows of a file that must be sound. */
export async function rowsOfFile(path, options = {}) {
  const { rows, error } = await readAny(path, options);
  if (error) throw error;
  return rows;
}

export const total = (items, value = (item) => item) => items.reduce((sum, item) => sum + value(item), 0);
