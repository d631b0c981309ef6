import { InputError, located } from '../../core/errors.js';
import { MEGABYTE, readText } from '../../formats/text/decode.js';
import { isNumberList, isRecord, parseJson } from '../../formats/text/json.js';
import type { Point } from '../../generator/amplitudes/squared-amplitude.js';
import type { Command } from '../command.js';
import { describeTable } from '../describe.js';
import { CARD_FLAGS } from '../flags.js';

const MAX_POINTS_BYTES = 256 * MEGABYTE;

/** A list of points, bare or under "points". A point is its momenta, bare or under "momenta". */
function readPoints(path: string): Point[] {
  const unwrapped = (value: unknown, key: string): unknown => (isRecord(value) ? value[key] : value);
  const list = unwrapped(parseJson(readText(path, MAX_POINTS_BYTES), path), 'points');
  if (!Array.isArray(list) || list.length === 0)
    throw new InputError(`${path}: expected a list of points, each a list of [E, px, py, pz].`);
  return (isNumberList(list[0], 4) ? [list] : list).map((entry, k) => {
    const point = unwrapped(entry, 'momenta');
    if (Array.isArray(point) && point.every((momentum) => isNumberList(momentum, 4))) return point;
    throw new InputError(`${path}: point ${k + 1}: expected a list of momenta, each four numbers [E, px, py, pz].`);
  });
}

export const amplitude: Command = {
  usage: 'amplitude <card>',
  summary: "Print squared amplitudes of the card's process",
  flags: { points: { help: 'A JSON file: a list of points, each a list of [E, px, py, pz] in GeV' }, ...CARD_FLAGS },
  examples: ["amplitude multijet --set 'PROCESS.generate=g g > g g' --points points.json"],
  async execute(flags, terminal) {
    const { loadAmplitude } = await import('../../generator/run/amplitude.js');
    const path = flags.required('points');
    const points = readPoints(path);
    const { qcd, qed, warnings, evaluate } = loadAmplitude(flags.required('card'), flags.card());
    for (const warning of warnings) terminal.warn(warning);
    terminal.note('orders', `qcd ${qcd}, qed ${qed}`);
    const table = { columns: ['me2'], rows: located(path, () => evaluate(points)).map((square) => [square]) };
    terminal.result({ qcd, qed, tables: { amplitude: table }, warnings }, () => describeTable(table, 16));
  },
};
