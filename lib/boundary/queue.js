'use strict'
// Things that wait, as a binary heap: there may be a hundred thousand of them.

/** @template {{ due: number }} T */
class Queue {
  /** Each is due no later than those at twice its place plus one and plus two. @type {T[]} */
  #items = []

  get isEmpty() {
    return this.#items.length === 0
  }

  /** @param {T} item */
  add(item) {
    const items = this.#items
    let place = items.length
    for (let above; place > 0 && items[(above = (place - 1) >> 1)].due > item.due; place = above) {
      items[place] = items[above]
    }
    items[place] = item
  }

  /** Takes out the one that is due soonest. */
  take() {
    const items = this.#items
    const [first, last] = [items.at(0), items.pop()]
    if (!last || items.length === 0) return first
    let place = 0
    for (let below; (below = 2 * place + 1) < items.length; place = below) {
      if (items[below + 1]?.due < items[below].due) below += 1
      if (items[below].due >= last.due) break
      items[place] = items[below]
    }
    items[place] = last
    return first
  }
}

module.exports = { Queue }
