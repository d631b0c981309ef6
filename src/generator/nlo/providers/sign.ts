import { existsSync, mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { located } from '../../../core/errors.js';
import { MEGABYTE, readText } from '../../../formats/text/decode.js';
import type { Card } from '../../card/card.js';
import type { RunContext } from '../../card/subject.js';
import type { HardSetup } from '../../hard/setup.js';
import { NLO } from '../block.js';
import { bornsOf } from '../processes.js';
import { type Contract, orderText, readContract } from './contract.js';
import { closeProviders, lineTo } from './line.js';

const MAX_CONTRACT_BYTES = 16 * MEGABYTE;

/** The contract with the card's provider, if it names one that the run needs. */
export function signContract(card: Card, { groups, process }: HardSetup, context: RunContext): Contract | undefined {
  const settings = card.read(NLO);
  const { provider: module, provider_command: command } = settings;
  if ((module ?? command) === undefined || !settings.parts.includes('virtual')) return undefined;
  if (module !== undefined && !existsSync(module)) throw card.fault(NLO, 'provider', `${module}: no such file.`);
  const folder = mkdtempSync(join(tmpdir(), 'partonic-blha-'));
  context.atEnd(() => closeProviders(folder));
  const where = card.where(NLO, module ? 'provider' : 'provider_command');
  const connection = { module, command, where, timeout: settings.provider_timeout ?? 60, folder };
  const [borns, isReduced] = [bornsOf(groups), settings.regularisation === 'dred'];
  const path = settings.contract ?? join(folder, 'contract.lh');
  if (settings.contract === undefined) {
    const order = join(folder, 'order.lh');
    writeFileSync(order, orderText(borns, process, isReduced));
    lineTo(connection).ask({ call: 'order', order, contract: path });
  }
  const labels = located(where, () =>
    readContract(readText(path, MAX_CONTRACT_BYTES), settings.contract ?? "the provider's contract", borns),
  );
  return { ...connection, path, labels, isReduced, accuracy: settings.provider_accuracy ?? 0.01 };
}
