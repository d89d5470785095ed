// The images and documents in the samples. They are drawn here, so the page has nothing to fetch.

/**
 * @param {number} width
 * @param {number} height
 * @param {(pen: OffscreenCanvasRenderingContext2D, box: (colour: string, ...rectangle: [number, number, number, number]) => void) => void} draw
 */
async function picture(width, height, draw, type = 'image/png') {
  const canvas = new OffscreenCanvas(width, height)
  const pen = /** @type {OffscreenCanvasRenderingContext2D} */ (canvas.getContext('2d'))
  draw(pen, (colour, ...rectangle) => Object.assign(pen, { fillStyle: colour }).fillRect(...rectangle))
  return (await canvas.convertToBlob({ type })).arrayBuffer()
}

/** @type {(text: string, width: number, height: number, colour: string) => Promise<ArrayBuffer>} */
export const badge = (text, width, height, colour) =>
  picture(width, height, (pen, box) => {
    box(colour, 0, 0, width, height)
    Object.assign(pen, {
      fillStyle: '#fff',
      font: `bold ${height * 0.5}px sans-serif`,
      textAlign: 'center',
      textBaseline: 'middle',
    })
    pen.fillText(text, width / 2, height / 2, width * 0.9)
  })

export const chart = () =>
  picture(900, 560, (pen, box) => {
    box('#fff', 0, 0, 900, 560)
    box('#26324a', 0, 0, 900, 60)
    for (const [index, height] of [150, 190, 170, 230, 420, 210, 240].entries()) {
      box(height > 400 ? '#d9480f' : '#4c7be0', 60 + index * 115, 520 - height, 85, height)
    }
    Object.assign(pen, { fillStyle: '#fff', font: '28px sans-serif' }).fillText('Storage used, by month', 24, 40)
  })

export const landscape = () =>
  picture(
    1600,
    1200,
    (pen, box) => {
      box('#9fd0f5', 0, 0, 1600, 1200)
      for (const [colour, x, y, radius] of /** @type {const} */ ([
        ['#ffd75e', 1250, 260, 130],
        ['#5d9c59', 350, 1500, 900],
        ['#3c7a45', 1400, 1700, 950],
      ])) {
        pen.fillStyle = colour
        pen.beginPath()
        pen.arc(x, y, radius, 0, 2 * Math.PI)
        pen.fill()
      }
    },
    'image/jpeg',
  )

/** A PDF of one page with one line. @param {string} line ASCII, with no parentheses */
export function pdf(line) {
  const text = `BT /F 24 Tf 72 720 Td (${line}) Tj ET`
  const objects = [
    '<< /Type /Catalog /Pages 2 0 R >>',
    '<< /Type /Pages /Kids [3 0 R] /Count 1 >>',
    '<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Contents 4 0 R /Resources << /Font << /F 5 0 R >> >> >>',
    `<< /Length ${text.length} >>\nstream\n${text}\nendstream`,
    '<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>',
  ]
  let [body, table] = ['%PDF-1.4\n', 'xref\n0 6\n0000000000 65535 f \n']
  for (const [index, object] of objects.entries()) {
    table += `${String(body.length).padStart(10, '0')} 00000 n \n`
    body += `${index + 1} 0 obj\n${object}\nendobj\n`
  }
  return new TextEncoder().encode(
    `${body}${table}trailer\n<< /Size 6 /Root 1 0 R >>\nstartxref\n${body.length}\n%%EOF\n`,
  )
}
