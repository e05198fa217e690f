// Fields made from the JSON Schema of an algorithm's parameters.

import { checkbox, choice, field, text, yesOrNo } from "../parts/fields.js";
import { sentence } from "../parts/words.js";
import { numeric } from "../service/json.js";
import { Problem } from "../service/requests.js";
import { labelField } from "./completion.js";

const refusal = (detail) => new Problem({ code: "invalid-request", detail });

/** The plain types that a schema allows, with references followed. */
function alternatives(schema, definitions) {
  if (schema.$ref) return [definitions[schema.$ref.split("/").pop()]];
  return (schema.anyOf ?? schema.oneOf)?.flatMap((each) => alternatives(each, definitions)) ?? [schema];
}

function numberOrJson(name, typed) {
  if (!/^\s*[{[]/.test(typed)) return numeric(typed);
  try {
    return JSON.parse(typed);
  } catch {
    throw refusal(`\`${name}\` starts like JSON, and is not. Put each name in double quotes, and close each bracket.`);
  }
}

/** The parts of an object. One with no fixed names has a value for each side of the graph. */
function partsOf({ properties, additionalProperties }, sides) {
  const ofSide = (side) => [side, { ...additionalProperties, description: `For each vertex of the side ${side}.` }];
  return properties ?? Object.fromEntries(sides.map(ofSide));
}

function parameter(name, schema, required, context) {
  const kinds = alternatives(schema, context.definitions);
  const allowed = (type) => kinds.find((each) => each.type === type);
  const hint = schema.description && sentence(schema.description);
  const control = (input, read) => ({ elements: field(name, input, hint), read });

  const values = kinds.find((each) => each.enum)?.enum;
  if (values) {
    const offered = values.includes(schema.default) ? values : [undefined, ...values];
    const list = choice(offered.map((value) => [value ?? "", value ?? "automatic"]));
    list.value = schema.default ?? "";
    return control(list, () => offered[list.selectedIndex]);
  }
  if (allowed("boolean") && allowed("null")) {
    const list = yesOrNo();
    return control(list, () => (list.value ? list.value === "true" : undefined));
  }
  if (allowed("boolean")) {
    const box = checkbox({ checked: schema.default });
    return control(box, () => box.checked);
  }
  if (allowed("string")) {
    const vertex = labelField(context.G, name, { required, hint });
    return { elements: vertex.element, read: () => vertex.read() || undefined };
  }
  if (allowed("array")) {
    const items = text({ required, placeholder: "separated by commas" });
    return control(items, () => (items.value.trim() ? items.value.split(",").map((item) => item.trim()) : undefined));
  }
  const input = text({ required, placeholder: schema.default });
  const whole = control(input, () => numberOrJson(name, input.value));
  if (!allowed("object")) return whole;

  const parts = schemaFields({ properties: partsOf(allowed("object"), context.sides) }, context, name);
  const read = () => {
    const given = Object.values(parts.read()).some((value) => value !== undefined);
    if (given && input.value.trim()) throw refusal(`give ${name} as a number or by its parts, not both.`);
    return given ? parts.read() : whole.read();
  };
  return { elements: [whole.elements, parts.elements], read };
}

/**
 * `read` gives what was filled in. A field that is left empty takes the service's default.
 * `context` has the graph's path, `G`, and its `sides`.
 */
export function schemaFields({ properties, required = [], $defs }, context, within) {
  const known = { definitions: $defs, ...context };
  const fields = Object.entries(properties).map(([name, schema]) => [
    name,
    parameter(within ? `${within}.${name}` : name, schema, required.includes(name), known),
  ]);
  return {
    elements: fields.map(([, { elements }]) => elements),
    read: () => Object.fromEntries(fields.map(([name, { read }]) => [name, read()])),
  };
}
