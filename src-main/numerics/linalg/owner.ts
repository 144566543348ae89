export interface Freeable {
  free(): void;
}

/** Holds objects of the kernels, to free them all at once. */
export class Owner {
  private readonly held: Freeable[] = [];

  hold<T extends Freeable>(object: T): T {
    this.held.push(object);
    return object;
  }

  free(): void {
    for (const object of this.held.splice(0)) object.free();
  }
}
