export const NO_VERTEX = -1;

/** Lists of places, one for each vertex: those of vertex v run from `starts[v]` up to `starts[v + 1]`. */
export class Members {
  starts = new Int32Array(2);
  places = new Int32Array(0);

  /** By a counting sort. Places count from `first`. */
  sort(vertexOf: Int32Array, size: number, vertices: number, first = 0): void {
    if (this.starts.length < vertices + 2) this.starts = new Int32Array(2 * vertices + 2);
    if (this.places.length < size) this.places = new Int32Array(2 * size);
    const { starts, places } = this;
    for (let v = 0; v < vertices + 2; v++) starts[v] = 0;
    for (let k = 0; k < size; k++) if (vertexOf[k] !== NO_VERTEX) starts[vertexOf[k] + 2]++;
    for (let v = 2; v < vertices + 2; v++) starts[v] += starts[v - 1];
    for (let k = 0; k < size; k++) if (vertexOf[k] !== NO_VERTEX) places[starts[vertexOf[k] + 1]++] = first + k;
  }
}
