const form = document.querySelector('form');

async function open(key) {
  const response = await fetch('/openapi.json', { headers: { authorization: `Bearer ${key}` } });
  const body = await response.json();
  if (!response.ok) throw new Error(body.detail);
  form.remove();
  const page = window.SwaggerUIBundle({
    spec: body,
    domNode: document.querySelector('main'),
    validatorUrl: null,
    onComplete: () => page.preauthorizeApiKey('bearer', key),
  });
}

form.addEventListener('submit', (event) => {
  event.preventDefault();
  open(form.elements.key.value.trim()).catch((error) => {
    form.querySelector('[role=alert]').textContent = error.message;
  });
});
