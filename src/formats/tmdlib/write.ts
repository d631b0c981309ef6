import { formatInfo, memberFileName } from '../lhapdf/info-text.js';
import type { OutputFolder } from '../output-folder.js';
import { TMD_COLUMNS, type TmdContent, tmdPlace } from './grid.js';

/** One reader refuses a coordinate that is exactly 0. */
function coordinate(value: number): string {
  return (value === 0 ? 1e-12 : value).toExponential(10);
}

/** The first three header lines are read at fixed widths. */
function header(startScale: number): string[] {
  const start = startScale.toFixed(8).slice(0, 12).padStart(12);
  return [
    ` Qg0 = ${start} ikincut=      0`,
    ' Ipgg =    0 ns_sel =    0',
    ' QCDlam =   0.20000000',
    ' ln(xg),  ln(k_t^2), ln(p),  xgx',
  ];
}

/** A set of one member, named after its folder. */
export function writeTmdSet(folder: OutputFolder, { info, grid }: TmdContent): void {
  const { logX, logKt2, logScale, values } = grid;
  const ends = (name: string, nodes: Float64Array, power: number): [string, number][] => [
    [`${name}Min`, Number(Math.exp(power * nodes[0]).toPrecision(10))],
    [`${name}Max`, Number(Math.exp(power * nodes[nodes.length - 1]).toPrecision(10))],
  ];
  const ranges = Object.fromEntries([...ends('X', logX, 1), ...ends('Kt', logKt2, 0.5), ...ends('Q', logScale, 1)]);
  const outside = { Extrapolation_x: 'fixed', Extrapolation_Q2: 'fixed', Extrapolation_kt: 'fixed' };
  const format = { SetIndex: 0, Format: 'allflavorUpdf', TMDScheme: 'PB TMD', NumMembers: 1, ErrorType: 'none' };
  folder.write(`${folder.name}.info`, formatInfo({ ...info, ...format, ...ranges, ...outside }));
  const lines = header(grid.startScale);
  for (const [k, kt] of logKt2.entries()) {
    for (const [i, x] of logX.entries()) {
      for (const [j, scale] of logScale.entries()) {
        const at = tmdPlace(grid, k, i, j);
        const row = Array.from(values.subarray(at, at + TMD_COLUMNS), (value) =>
          value === 0 ? '0' : value.toExponential(8),
        );
        lines.push(` ${[x, kt, scale].map(coordinate).join(' ')} ${row.join(' ')}`);
      }
    }
  }
  folder.write(memberFileName(folder.name, 0), `${lines.join('\n')}\n`);
}
