// Forms that are declared by their fields. What is typed goes to the service as it is, under the field's name.
import { useAction } from './actions.js';
import { html, useId } from './libraries.js';

function Control({ id, field: { name, kind, options, hint, required, rows = 4 } }) {
  const common = { id, name, required, placeholder: hint, autocomplete: 'off', spellcheck: false };
  if (options) {
    const option = ([value, text]) => html`<option value=${value}>${text}</option>`;
    return html`<select id=${id} name=${name}>${Object.entries(options).map(option)}</select>`;
  }
  if (kind === 'lines') return html`<textarea rows=${rows} ...${common} />`;
  return html`<input type=${kind ?? 'text'} step=${kind === 'number' ? 'any' : null} ...${common} />`;
}

/** A field has a `name`, a `label`, and `options` by value or a `kind`: lines, number, file, password or truth. */
function Field({ field }) {
  const id = useId();
  const isWide = field.isWide || ['lines', 'file'].includes(field.kind);
  return html`
    <div class=${isWide ? 'field wide' : 'field'}>
      <label for=${id}>${field.label}</label>
      <${Control} id=${id} field=${field} />
    </div>`;
}

export const Fields = ({ fields }) =>
  html`<div class="fields">${fields.map(field => html`<${Field} key=${field.name} field=${field} />`)}</div>`;

export const MoreFields = ({ fields }) =>
  html`<details><summary>More options</summary><${Fields} fields=${fields} /></details>`;

function valueOf(control, kind) {
  if (kind === 'file') return control.files[0];
  if (kind === 'number') return control.valueAsNumber;
  return kind === 'truth' ? control.value === 'true' : control.value;
}

/** The fields that were filled in. */
export function valuesOf(form, fields) {
  const controlOf = field => form.elements.namedItem(field.name);
  const filled = fields.filter(field => controlOf(field).value.trim() !== '');
  return Object.fromEntries(filled.map(field => [field.name, valueOf(controlOf(field), field.kind)]));
}

/** `submit` gets the form's element. `what` names its refusal, as for any action. */
export function Form({ what, button, look = 'primary', submit, onInput, children }) {
  const { isBusy, run } = useAction(what);

  function send(event) {
    event.preventDefault();
    const form = event.currentTarget;
    run(() => submit(form));
  }

  return html`
    <form onSubmit=${send} onInput=${onInput}>
      ${children}
      <div class="row">
        <button class=${look} aria-disabled=${isBusy} aria-busy=${isBusy}>${button}</button>
        <span class="note" role="status">${isBusy && 'Working…'}</span>
      </div>
    </form>`;
}

export const bitOrderField = {
  name: 'bitOrder',
  label: 'Bit 0 is (bitOrder)',
  options: { '': 'As the input implies', right: 'Rightmost', left: 'Leftmost' },
};

export const timeField = (name, label) => ({ name, label: `${label} (${name})`, hint: '2026-01-05T06:00Z' });
