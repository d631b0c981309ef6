import { remembered } from '../../core/collections.js';
import type { Slab, Tiles } from './cells.js';
import { Medium, screening } from './medium.js';
import type { CascadeSettings } from './settings.js';

/** The media of a run: one for each layer along the beam and each ring about it. */
export class Zones {
  readonly needsFlow: boolean;
  private readonly all = new Map<number, Medium[]>();
  /** The layers that hold partons in this step. */
  private readonly filled = new Map<Medium[], Slab>();
  private step = 0;

  constructor(
    private readonly settings: CascadeSettings,
    private readonly tiles: Tiles,
  ) {
    const { model } = settings;
    this.needsFlow = model.kind === 'pqcd' ? model.isMediumCut : model.viscosity !== undefined;
  }

  layerOf(slab: Slab): Medium[] {
    const layer = remembered(this.all, slab.layer, () => []);
    this.filled.set(layer, slab);
    return layer;
  }

  /** The medium of a tile, emptied if this step has not met it yet. */
  mediumOf(layer: Medium[], slab: Slab, tile: number): Medium {
    const ring = this.tiles.ringOf(tile);
    while (layer.length <= ring) layer.push(new Medium());
    const medium = layer[ring];
    if (medium.step !== this.step)
      medium.reset(
        this.step,
        this.settings.testParticles * this.tiles.ringArea(ring) * slab.layerLength,
        1 / Math.cosh(slab.flow - slab.frame),
      );
    return medium;
  }

  /** Once the partons have been added up. */
  settle(): void {
    const { model } = this.settings;
    for (const [layer, slab] of this.filled) {
      const media = layer.filter(({ step }) => step === this.step);
      if (this.needsFlow) for (const medium of media) medium.findFlow(this.tiles.rings === 1);
      if (model.kind !== 'pqcd') continue;
      const [debye, quarkMass] = screening(...this.meanSums(layer, slab), model.flavours);
      for (const medium of media) {
        medium.debye = debye;
        medium.quarkMass = quarkMass;
        medium.guessPath(model);
      }
    }
  }

  /** After the collisions. */
  endStep(dt: number): void {
    const { model } = this.settings;
    if (model.kind === 'pqcd')
      for (const layer of this.filled.keys())
        for (const medium of layer) if (medium.step === this.step) medium.learnPath(model, dt);
    this.filled.clear();
    this.step++;
  }

  /** The densities of Σ1/E in a layer: within the card's radius, or else as its partons see them on average. */
  private meanSums(layer: readonly Medium[], slab: Slab): [gluons: number, quarks: number] {
    const { screeningRadius = 0, ringWidth, testParticles } = this.settings;
    const inner = Math.round(screeningRadius / ringWidth);
    const [within, seen] = [
      [0, 0],
      [0, 0],
    ];
    let partons = 0;
    for (const [ring, medium] of layer.entries()) {
      if (medium.step !== this.step) continue;
      partons += medium.partons;
      for (const [k, sum] of [medium.gluonSum, medium.quarkSum].entries()) {
        seen[k] += (medium.partons * sum) / medium.volume;
        if (ring < inner) within[k] += sum;
      }
    }
    const volume = testParticles * Math.PI * (inner * ringWidth) ** 2 * slab.layerLength;
    return within[0] + within[1] > 0
      ? [within[0] / volume, within[1] / volume]
      : [seen[0] / partons, seen[1] / partons];
  }
}
