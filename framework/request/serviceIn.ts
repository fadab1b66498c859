import { didYouMean, QframeError } from "../errors";

/** A class whose instance is a service. It may be abstract, or have a private constructor. */
export interface ServiceClass<T> {
  /** The class's name, for errors. */
  readonly name: string;
  /** Gives the service its type. */
  readonly prototype: T;
}

/** The instance that was added for a class, or the error that says how to add it. */
export function serviceIn<T>(services: ReadonlyMap<object, unknown>, service: ServiceClass<T>): T {
  if (services.has(service)) return services.get(service) as T;
  const known = [...services.keys()].map((each) => (each as ServiceClass<T>).name);
  const name = String(service?.name);
  const hint = known.includes(name)
    ? " Another class of that name was added: is its module loaded twice?"
    : didYouMean(name, known) || ` Call this.addService(${name}, …) in open().`;
  throw new QframeError("QF_UNKNOWN_SERVICE", `Nobody added the service ${name}.${hint}`);
}
