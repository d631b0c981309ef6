import type { OutputFolder } from '../output-folder.js';
import type { Subgrid } from './grid.js';
import { formatInfo, type InfoEntries, memberFileName } from './info-text.js';

export interface LhapdfContent {
  /** All but what follows from the members. */
  readonly info: InfoEntries;
  readonly members: readonly (readonly Subgrid[])[];
}

function subgridText({ x, q, flavours, values }: Subgrid): string {
  const lines = [x.join(' '), q.join(' '), flavours.join(' ')];
  for (let at = 0; at < values.length; at += flavours.length) {
    lines.push(Array.from(values.subarray(at, at + flavours.length), (value) => value.toExponential(8)).join(' '));
  }
  return `${lines.join('\n')}\n---\n`;
}

/** An LHAPDF6 set in the format lhagrid1, named after its folder. */
export function writeLhapdfSet(folder: OutputFolder, { info, members }: LhapdfContent): void {
  const [central] = members;
  const [{ x, q, flavours }] = central;
  const ranges = {
    XMin: x[0],
    XMax: x[x.length - 1],
    QMin: q[0],
    QMax: central[central.length - 1].q.at(-1) as number,
  };
  folder.write(
    `${folder.name}.info`,
    formatInfo({
      ...info,
      SetIndex: 0,
      Format: 'lhagrid1',
      DataVersion: 1,
      NumMembers: members.length,
      Flavors: flavours,
      ...ranges,
    }),
  );
  for (const [index, subgrids] of members.entries()) {
    const type = index === 0 ? 'central' : info.ErrorType === 'replicas' ? 'replica' : 'error';
    folder.write(
      memberFileName(folder.name, index),
      `PdfType: ${type}\nFormat: lhagrid1\n---\n${subgrids.map(subgridText).join('')}`,
    );
  }
}
