/** The modules that prepared.ts writes. */

declare module '#prepared/manifests' {
  /** In the order of the course. */
  export const manifests: import('../../harness/catalog/catalog').Manifest[];
}

declare module '#prepared/starters' {
  export const starters: Record<string, string>;
}

declare module '#prepared/profiles' {
  export const profiles: Record<string, import('../../harness/machine/spec').MachineSpec>;
}

declare module '#prepared/referees' {
  export const referees: Record<string, () => import('../../harness/referee/exercise').Exercise>;
}

declare module '#prepared/guest' {
  /** `kmemlab/kernel` and its glue as one script, which defines the variable `guest`. */
  export const guestScript: string;
  /** Its sources are relative to the kit. */
  export const guestSourceMap: string;
}

declare module '#prepared/validators' {
  export const course: import('ajv').ValidateFunction;
  export const mistakes: import('ajv').ValidateFunction;
}

declare module '#prepared/templates' {
  /** Compiled, by path under `templates` without `.hbs`. */
  export const templates: Record<string, TemplateSpecification>;
  export const pageStyle: string;
  export const pageScript: string;
}

declare module '#prepared/map' {
  /** For a page with a memory map: its only script, and the style that it needs besides `pageStyle`. */
  export const mapScript: string, mapStyle: string;
}

declare module '#prepared/fingerprints' {
  /** Of all the code that decides what a check does, and of all that decides how a result is told. */
  export const checking: string, reporting: string;
}
