/** Gauss-Legendre nodes and weights for the interval from 0 to 1. */
class GaussRule {
  readonly node: StaticArray<f64>;
  readonly weight: StaticArray<f64>;

  constructor(public size: i32) {
    this.node = new StaticArray<f64>(size);
    this.weight = new StaticArray<f64>(size);
    for (let index = 0; index < size; index++) this.findRoot(index);
  }

  /** Newton's method on the Legendre polynomial. */
  private findRoot(index: i32): void {
    const size = <f64>this.size;
    let x = Math.cos((Math.PI * (<f64>index + 0.75)) / (size + 0.5));
    let slope: f64 = 0;
    for (let pass = 0; pass < 8; pass++) {
      let lower: f64 = 1;
      let value = x;
      for (let degree: f64 = 2; degree <= size; degree++) {
        const next = ((2 * degree - 1) * x * value - (degree - 1) * lower) / degree;
        lower = value;
        value = next;
      }
      slope = (size * (x * value - lower)) / (x * x - 1);
      x -= value / slope;
    }
    this.node[index] = (1 - x) / 2;
    this.weight[index] = 1 / ((1 - x * x) * slope * slope);
  }
}

/** Walks the nodes of equal Gauss-Legendre panels: `for (q.over(a, b, w); q.next(); ) sum += q.dx * f(q.x)`. */
export class Quadrature {
  x: f64 = 0;
  dx: f64 = 0;
  private readonly rule: GaussRule;
  private from: f64 = 0;
  private width: f64 = 0;
  private index: i32 = 0;
  private count: i32 = 0;

  constructor(nodesPerPanel: i32) {
    this.rule = new GaussRule(nodesPerPanel);
  }

  /** An interval that ends before it starts has no nodes. */
  over(from: f64, to: f64, widestPanel: f64 = Infinity): void {
    const panels = to > from ? Math.max(1, Math.ceil((to - from) / widestPanel)) : 0;
    this.from = from;
    this.width = (to - from) / panels;
    this.index = 0;
    this.count = <i32>panels * this.rule.size;
  }

  next(): bool {
    if (this.index == this.count) return false;
    const node = this.index % this.rule.size;
    this.x = this.from + this.width * (<f64>(this.index / this.rule.size) + this.rule.node[node]);
    this.dx = this.width * this.rule.weight[node];
    this.index++;
    return true;
  }
}

export const gauss8 = new Quadrature(8);
export const gauss16 = new Quadrature(16);
