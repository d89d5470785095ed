'use strict'
// A priority queue, as a binary heap: a hundred thousand tasks may be waiting.

/** @template {{ due: number }} T */
class Queue {
  /** A min-heap by `due`. The children of index i are at 2i + 1 and 2i + 2. @type {T[]} */
  #items = []

  get isEmpty() {
    return this.#items.length === 0
  }

  /** @param {T} item */
  add(item) {
    const items = this.#items
    let index = items.length
    for (let parent; index > 0 && items[(parent = (index - 1) >> 1)].due > item.due; index = parent) {
      items[index] = items[parent]
    }
    items[index] = item
  }

  /** Removes and returns the item that is due soonest. */
  take() {
    const items = this.#items
    const [first, last] = [items.at(0), items.pop()]
    if (!last || items.length === 0) return first
    let index = 0
    for (let child; (child = 2 * index + 1) < items.length; index = child) {
      if (items[child + 1]?.due < items[child].due) child += 1
      if (items[child].due >= last.due) break
      items[index] = items[child]
    }
    items[index] = last
    return first
  }
}

module.exports = { Queue }
