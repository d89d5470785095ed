// Loads the page's code, and says so if that fails, as it does where WebAssembly cannot start.
import { showProblem } from './view.mjs'

import('./page.mjs').catch((error) => {
  console.error(error)
  document.querySelector('.input')?.remove()
  showProblem('mailsift could not start', {
    text: 'It needs WebAssembly. Update your browser, or turn off any lockdown mode or extension that blocks it, and load the page again.',
  })
})
