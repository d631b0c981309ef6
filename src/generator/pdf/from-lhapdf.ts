import { range } from '../../core/collections.js';
import { PROTON } from '../../core/constants.js';
import type { Subgrid } from '../../formats/lhapdf/grid.js';
import type { LhapdfMember } from '../../formats/lhapdf/set.js';
import type { CouplingData } from './coupling.js';
import type { PdfData } from './grid-pdf.js';

function couplingTable({ info, source }: LhapdfMember): CouplingData {
  const [q, values] = ['AlphaS_Qs', 'AlphaS_Vals'].map((key) => {
    const found = info.numbers(key);
    if (found === undefined) throw info.fault(key, "missing. Is the set's .info file truncated?", source);
    if (found.some((value) => value <= 0)) throw info.fault(key, 'every entry must be positive.', source);
    return found;
  });
  if (q.length !== values.length)
    throw info.fault('AlphaS_Vals', `${values.length} values for ${q.length} scales.`, source);
  if (new Set(q).size < 2 || q.some((scale, i) => scale < q[i - 1]))
    throw info.fault('AlphaS_Qs', 'the scales must rise.', source);
  return { kind: 'table', q, values, rule: 'hermite' };
}

function coupling(member: LhapdfMember): CouplingData {
  const { info, source } = member;
  const type = info.text('AlphaS_Type')?.toLowerCase() ?? 'ipol';
  if (type === 'ipol') return couplingTable(member);
  if (type !== 'ode' && type !== 'analytic')
    throw info.fault('AlphaS_Type', `expected ipol, ode or analytic, found ${type}.`, source);
  const needed = (key: string): number => {
    const value = info.number(key);
    if (value === undefined) throw info.fault(key, `missing, but AlphaS_Type ${type} needs it.`, source);
    return value;
  };
  const loops = needed('AlphaS_OrderQCD') + 1;
  if (loops > 2)
    throw info.fault(
      'AlphaS_OrderQCD',
      `AlphaS_Type ${type} is supported to NLO (1). Use the set's ipol version.`,
      source,
    );
  const most = info.number('NumFlavors') ?? 5;
  const lambdas = range(7).map((flavours) => info.number(`AlphaS_Lambda${flavours}`) ?? Number.NaN);
  const known = range(7).filter((flavours) =>
    type === 'ode' ? flavours >= 3 && flavours <= most : lambdas[flavours] > 0,
  );
  if (known.length === 0) throw info.fault('AlphaS_Type', 'analytic needs AlphaS_Lambda3, 4 or 5.', source);
  const fixed = info.text('FlavorScheme')?.toLowerCase() === 'fixed';
  const thresholds = fixed ? [] : known.slice(1).map((flavours) => needed(['MCharm', 'MBottom', 'MTop'][flavours - 4]));
  const shared = { loops, lightFlavours: fixed ? most : known[0], thresholds, scaleRatio: 1 };
  if (type === 'analytic') return { kind: 'lambda', qcd: { ...shared, alphaS: 0, referenceScale: 0 }, lambdas };
  return { kind: 'running', qcd: { ...shared, alphaS: needed('AlphaS_MZ'), referenceScale: needed('MZ') } };
}

/** The same values in the columns of `flavours`. */
function withFlavours(subgrid: Subgrid, flavours: readonly number[]): Subgrid {
  if (subgrid.flavours.join() === flavours.join()) return subgrid;
  const points = subgrid.x.length * subgrid.q.length;
  const values = new Float64Array(points * flavours.length);
  for (const [from, flavour] of subgrid.flavours.entries()) {
    const to = flavours.indexOf(flavour);
    for (let point = 0; point < points; point++) {
      values[point * flavours.length + to] = subgrid.values[point * subgrid.flavours.length + from];
    }
  }
  return { ...subgrid, flavours, values };
}

const FORCED_FLOORS = [-Infinity, 0, 1e-10];

export function lhapdfData(set: string, index: number, member: LhapdfMember): PdfData {
  const { info, source, subgrids } = member;
  for (const [key, supported] of [
    ['Interpolator', 'logcubic'],
    ['Extrapolator', 'continuation'],
  ]) {
    const asked = info.text(key)?.toLowerCase() ?? supported;
    if (asked !== supported) throw info.fault(key, `only LHAPDF's default, ${supported}, is supported.`, source);
  }
  const flavours = [...new Set(subgrids.flatMap((subgrid) => subgrid.flavours))];
  return {
    set,
    member: index,
    particle: info.number('Particle') ?? PROTON,
    subgrids: subgrids.map((subgrid) => withFlavours(subgrid, flavours)),
    rule: 'hermite',
    floor: FORCED_FLOORS[info.number('ForcePositive') ?? 0] ?? -Infinity,
    coupling: coupling(member),
  };
}
