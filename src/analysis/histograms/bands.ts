/** Uncertainties from variations, by the rules of Buckley et al., Eur. Phys. J. C 75 (2015) 132, section 6. */
import { groupBy, range, sum } from '../../core/collections.js';
import type { Warn } from '../../core/errors.js';
import { gaussLegendre } from '../../core/numerics/gauss.js';
import { rootOf } from '../../core/numerics/search.js';
import type { Variation } from '../../formats/events/header.js';
import type { Band } from './histogram.js';

type Varied = Variation & { readonly values: readonly number[] };

const RULE = gaussLegendre(32);

/** A Gaussian's central interval of so many per cent, in standard deviations. Sets write 68 for one, and −1 for "unknown". */
function deviationsOf(level = 68): number {
  if (!(level > 0 && level < 100) || Math.floor(level) === 68) return 1;
  const covered = (z: number): number =>
    z * Math.sqrt(2 / Math.PI) * sum(RULE.nodes.map((t, k) => RULE.weights[k] * Math.exp(-((z * t) ** 2) / 2)));
  return rootOf((z) => covered(z) - level / 100, 0, 8);
}

/** The low and high end at one standard deviation, from the members in order. */
function memberRange(members: readonly number[], errorType: string, deviations: number): [number, number] | undefined {
  const [type, ...extras] = errorType.split('+');
  // Each extra parameter, such as "+as", is a pair of members at the end.
  const [central, ...rest] = members.slice(0, members.length - 2 * extras.length);
  const extra = sum(
    extras.map((_, k) => ((members[rest.length + 1 + 2 * k] - members[rest.length + 2 + 2 * k]) / 2) ** 2),
  );
  const around = (centre: number, down: number, up: number, width: number): [number, number] => [
    centre - Math.sqrt(down + extra) / width,
    centre + Math.sqrt(up + extra) / width,
  ];
  if (type === 'replicas' && rest.length > 1) {
    const mean = sum(rest) / rest.length;
    const variance = sum(rest.map((value) => (value - mean) ** 2)) / (rest.length - 1);
    return around(mean, variance, variance, 1);
  }
  const shifts = rest.map((value) => value - central);
  if (type === 'symmhessian') {
    const square = sum(shifts.map((shift) => shift ** 2));
    return around(central, square, square, deviations);
  }
  if (type !== 'hessian' || rest.length % 2 === 1) return undefined;
  const squares = (extreme: typeof Math.min): number =>
    sum(range(rest.length / 2).map((k) => extreme(shifts[2 * k], shifts[2 * k + 1], 0) ** 2));
  return around(central, squares(Math.min), squares(Math.max), deviations);
}

function centreOf({ murExpression, mufExpression, pdf }: Variation): string {
  return JSON.stringify([murExpression, mufExpression, pdf]);
}

/** The envelope of each family of scale variations with its centre, and the 68% interval of each whole PDF set. */
export function uncertaintyBands(nominal: readonly number[], variations: readonly Varied[], warn: Warn): Band[] {
  const families = (group: Variation['group']): Varied[][] => [
    ...groupBy(
      variations.filter((varied) => varied.group === group),
      centreOf,
    ).values(),
  ];
  const band = (kind: Band['kind'], label: string, ranges: readonly (readonly [number, number])[]): Band => {
    return { kind, label, low: ranges.map(([low]) => low), high: ranges.map(([, high]) => high) };
  };
  const envelope = (kind: Band['kind'], label: string, all: readonly (readonly number[])[]): Band =>
    band(
      kind,
      label,
      nominal.map((_, bin) => [
        Math.min(...all.map((values) => values[bin])),
        Math.max(...all.map((values) => values[bin])),
      ]),
    );
  const scales = families('scale').map((family) => {
    const [{ murExpression, mufExpression }] = family;
    const moved = murExpression ?? mufExpression;
    const centre =
      moved === undefined
        ? nominal
        : variations.find((varied) => varied.group === 'single' && centreOf(varied) === centreOf(family[0]))?.values;
    const label = moved === undefined ? 'scale envelope' : `scale envelope about ${moved}`;
    return envelope('scale', label, [...family.map(({ values }) => values), ...(centre ? [centre] : [])]);
  });
  const sets = families('set').flatMap((family) => {
    const members = family.toSorted((a, b) => (a.member ?? 0) - (b.member ?? 0));
    const [{ pdf, errorType = 'none', confidenceLevel }] = members;
    const deviations = deviationsOf(confidenceLevel);
    const ranges = nominal.map((_, bin) =>
      memberRange(
        members.map(({ values }) => values[bin]),
        errorType,
        deviations,
      ),
    );
    if (ranges.every((found) => found !== undefined)) return [band('pdf', `${pdf}, 68% CL`, ranges)];
    warn(`${pdf} gives no PDF band: ${members.length} members do not make an uncertainty of ErrorType "${errorType}".`);
    return [];
  });
  const showers = families('shower').map((family) =>
    envelope('shower', 'shower envelope', [nominal, ...family.map(({ values }) => values)]),
  );
  return [...scales, ...showers, ...sets];
}
