import { isSize, LARGEST_NUMBER } from "../work/work";
import { inputById } from "./dom";

/** A field for a whole number. What is not one is passed over, and undone when the field is left. */
export class SizeInput {
  readonly #input: HTMLInputElement;
  #size = 0;

  constructor(id: string, onChange: (size: number) => void) {
    this.#input = inputById(id);
    this.#input.max = String(LARGEST_NUMBER);
    this.#input.addEventListener("input", () => {
      if (isSize(this.#input.valueAsNumber)) {
        this.#size = this.#input.valueAsNumber;
        onChange(this.#size);
      }
    });
    this.#input.addEventListener("blur", () => this.set(this.#size));
  }

  set(size: number): void {
    this.#size = size;
    this.#input.valueAsNumber = size;
  }
}
