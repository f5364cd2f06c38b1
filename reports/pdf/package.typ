#let data = json("content.json")
#let ink = rgb("#1f3347")
#let colours = (fail: rgb("#b3261e"), pass: rgb("#1b5e3a"), review: rgb("#24507a"), open: rgb("#24507a"), closed: rgb("#1b5e3a"),
  lapsed: rgb("#b3261e"), missing-input: rgb("#8a5a00"), out-of-range: rgb("#8a5a00"), waived: rgb("#24507a"))
#let quiet(body) = text(fill: luma(95), body)

#set document(title: data.name + ": calculation package", date: none)
#set text(size: 9.5pt, number-width: "tabular")
#set smartquote(enabled: false)
#show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")
#set heading(numbering: "1.1")
#show heading: set text(fill: ink)
#show heading.where(level: 1): it => block(above: 1.6em, below: 0.9em, text(size: 14pt, it))
#set page(paper: "a4", margin: (x: 17mm, y: 20mm),
  header: context if counter(page).get().first() > 1 { quiet(text(size: 8pt, [#data.name #h(1fr) #data.mark])) },
  footer: context quiet(text(size: 8pt,
    [#data.disclaimer #h(1fr) page #counter(page).display() of #counter(page).final().first()])))

// A long name may break after these signs.
#let breakable(words) = words.replace(regex("[_/:]"), found => found.text + "\u{200b}")
#let cell(words) = if words in colours {
  text(fill: colours.at(words), weight: if words == "fail" { "bold" } else { "regular" }, words)
} else if words.len() < 32 { words } else { breakable(words) }
#let hairline = 0.3pt + luma(205)
#let listing(rows, columns: auto, size: 7.5pt, gap: 2.4pt, sides: 3pt) = {
  let (head, ..body) = rows
  let number = regex("^[-0-9.,e+>]*$")
  let numeric = range(head.len()).map(at => body.all(row => row.at(at).match(number) != none))
  set text(size: size)
  set par(leading: 0.45em)
  table(columns: if columns == auto { head.len() } else { columns }, inset: (x: sides, y: gap),
    align: (x, y) => (if numeric.at(x) { right } else { left }) + (if y == 0 { bottom } else { top }),
    stroke: (x, y) => (bottom: if y == 0 { 0.6pt + ink } else { hairline }),
    table.header(..head.map(words => strong(if head.len() > 5 { words.replace(" [", "\n[") } else { words }))),
    ..body.flatten().map(words => if words.len() < 32 { cell(words) } else { table.cell(breakable: false, cell(words)) }))
}
#let points(lines) = list(..lines.map(line => [#line]))
#let part(title, lines) = if lines.len() > 0 { heading(level: 2, title); points(lines) }
#let lead(words) = block(sticky: true, text(size: 8.5pt, words))
#let tables(listings) = for one in listings {
  heading(level: 2, one.title)
  if one.about != "" { lead(one.about) }
  for ((head, ..body), widest) in one.parts { context {
    let (room, gutter, least) = (176mm, 3mm, 0.84)
    let width = measure(listing((head, ..widest), size: 7pt)).width * 1.02
    let across = calc.max(1, calc.min(calc.floor((room + gutter) / (least * width + gutter)), 1 + calc.quo(body.len(), 24)))
    // The letters are made a little smaller where that lets the table fit.
    let share = calc.min(1, (room - (across - 1) * gutter) / across / width)
    let share = if head.len() < 4 and share < least { 1 } else { calc.max(share, least) }
    let set-out(body) = listing((head, ..body), size: 7pt * share, gap: 1.8pt, sides: 3pt * share)
    if across == 1 { block(breakable: body.len() > 12, set-out(body)) }
    else if body.len() > 60 * across { columns(across, gutter: gutter, set-out(body)) }
    else {
      let chunks = body.chunks(calc.ceil(body.len() / across))
      block(breakable: chunks.first().len() > 25, grid(columns: across, column-gutter: gutter, ..chunks.map(set-out)))
    }
  } }
}

#let marks = ("¯": "\u{305}", "―": "\u{305}", "→": "\u{20d7}", "˙": "\u{307}", "^": "\u{302}", "~": "\u{303}", "¨": "\u{308}")
#let math-of(tree, small: false) = {
  let (tag, ..parts) = tree
  if type(parts.first()) == str {
    let word = parts.first()
    let sign = if word.clusters().len() == 1 { symbol(word) } else { math.op(text(word)) }
    if word == "" { [] }
    else if word == "√" { text(font: "Libertinus Serif", word) } // that of the maths font hangs below the line
    else if tag == "letter" { math.italic(sign) }
    else if tag == "infix" and word != "," { h(0.2em); math.class("normal", sign); h(0.2em) }
    else if tag in ("infix", "mo") { sign + if word == "," { h(0.2em) } }
    else { math.class("normal", math.upright(text(word))) }
  } else {
    let is-script = tag in ("msub", "msup", "msubsup", "mover", "munder", "munderover")
    let inner = parts.enumerate().map(((at, part)) => math-of(part, small: small or (is-script and at > 0)))
    let first = inner.first()
    // A fraction within a fraction keeps its size.
    if tag == "mfrac" { math.frac(..inner.map(part => if small { part } else { math.display(part) })) }
    else if tag == "msqrt" { math.sqrt(inner.join()) }
    else if tag == "mroot" { math.root(inner.last(), first) }
    else if tag == "msup" { math.attach(first, t: inner.last()) }
    else if tag == "msub" { math.attach(first, b: inner.last()) }
    else if tag == "msubsup" { math.attach(first, b: inner.at(1), t: inner.last()) }
    else if tag == "mover" and type(parts.last().last()) == str and parts.last().last() in marks { math.accent(first, marks.at(parts.last().last())) }
    else if tag == "mover" { math.attach(math.limits(first), t: inner.last()) }
    else if tag == "munder" { math.attach(math.limits(first), b: inner.last()) }
    else if tag == "munderover" { math.attach(math.limits(first), b: inner.at(1), t: inner.last()) }
    else if tag == "fenced" { math.lr(inner.join()) }
    else if tag == "mtable" {
      math.mat(delim: none, align: left, row-gap: 0.45em, ..parts.map(row => row.slice(1).map(one => if type(one) == str { [] } else { math.display(math-of(one)) })))
    }
    else if parts.len() == 2 and parts.first().last() == "{" { math.lr(inner.join()) }
    else { inner.join() }
  }
}
// A piece cannot break, so one that is too long for its line is made smaller.
#let fitted(body, room) = context {
  let width = measure(body).width
  if width > room { text(size: text.size * (room / width), body) } else { body }
}
#let formula(pieces, room: none, display: true) = pieces.map(piece => {
  let set-out = box(math.equation(if display { math.display(math-of(piece)) } else { math-of(piece) }))
  if room == none { set-out } else { fitted(set-out, room) }
}).join(h(0pt, weak: false) + sym.zws)

#let step-of(step) = context {
  let (indent, room) = (17mm, 130mm)
  let name = formula(step.name) + if step.of != "" { text(size: 6.5pt, " " + step.of) }
  let width = calc.max(measure(name).width, indent)
  let sides = step.sides.map(side => box[=~] + sym.wj + formula(side, room: room - indent - 6mm))
  let value = box[=~#strong(step.value)]
  let fits = not step.has_units and measure((..sides, value).join[ ]).width < room - width - 3mm
  par(hanging-indent: indent + 0.25em, leading: 0.6em,
    [#box(width: width, align(right, name)) #sides.join(if fits [ ] else { linebreak() }) #value])
}

#let quoted(node) = if type(node) == str { node } else {
  let (tag, ..parts) = node
  if tag == "math" { return formula(parts.first(), room: 160mm) }
  if tag == "item" { return block(above: 0.6em, inset: (left: 1em + 1.4em * int(parts.first())), par(hanging-indent: 0.8em, parts.slice(1).map(quoted).join())) }
  if tag == "table" {
    set text(size: 7.5pt)
    return table(columns: parts.first().slice(1).map(one => int(one.at(1))).sum(), stroke: hairline, inset: 3pt, ..parts.map(row => row.slice(1).map(
      ((_, span, ..inner)) => table.cell(colspan: int(span), [#inner.map(quoted).join()]))).flatten())
  }
  let inner = [#parts.map(quoted).join()]
  if tag == "heading" { block(sticky: true, strong(inner)) }
  else if tag == "p" { block(above: 0.8em, below: 0.8em, inner) }
  else if tag == "line" { block(above: 0.5em, below: 0.5em, inner) }
  else { (b: strong, i: emph, sub: sub, sup: super).at(tag, default: it => it)(inner) }
}

#block(width: 100%, inset: (bottom: 8pt), stroke: (bottom: 1.5pt + ink))[
  #quiet(upper[Calculation package]) \
  #text(size: 21pt, fill: ink, weight: "bold", data.name)
]
#table(columns: (auto, 1fr, auto, 1fr), stroke: 0.4pt + luma(150), inset: 6pt,
  ..data.title_block.map(((name, value)) => (quiet(name), strong(value))).flatten())
#block(width: 100%, inset: 10pt, fill: colours.at(data.status).lighten(90%))[
  #text(size: 15pt, weight: "bold", fill: colours.at(data.status), data.headline) #h(1em) #data.counts
  #for line in data.limits { block(above: 0.8em, below: 0.8em, text(size: 10.5pt, strong(line))) }
  #points(data.remarks)
]
#if data.worst.len() > 1 { listing(data.worst, columns: (auto, auto, 1fr, auto, auto, auto, auto), size: 8pt) }
#if data.cautions.len() > 0 { block(strong[Warnings]); text(size: 8.5pt, points(data.cautions)) }
#if data.left_out.len() > 0 { block(strong[What this package leaves out]); text(size: 8.5pt, points(data.left_out)) }
#outline(depth: 1)
#pagebreak()

= Design basis
#part("Rulebooks", data.rulebooks)
== Scope
#data.scope
#part("Waivers", data.waivers)
#part("Overlays", data.overlays)
#if data.assumptions.len() > 1 [
  == Assumptions
  #lead(data.leads.assumptions)
  #listing(data.assumptions, columns: (auto, 1fr, 1fr, auto))
]
#if data.readings.len() > 1 [
  == Misprints and open readings
  #lead(data.leads.readings)
  #listing(data.readings, columns: (auto, 2fr, 3fr).slice(0, data.readings.first().len()))
]
#part("Warnings", data.warnings)

= Coverage
#lead[The number of members in each state, by rulebook and failure mode. A member counts under its worst state.]
#if data.coverage.len() > 1 { block(breakable: false, listing(data.coverage, size: 8.5pt)) }
#if data.unchecked.len() > 1 [
  == Checks that could not be made
  #listing(data.unchecked, columns: (auto, 2fr, 1fr, auto))
]

= Inputs
#tables(data.inputs)
#if data.loads.len() > 0 [The loads are in Appendix A.]

#pagebreak(weak: true)
= Results
#if data.has_picture { figure(image("model.png", height: 165mm), numbering: none, caption: text(size: 8.5pt, data.leads.model)) }
#lead(data.leads.results)
#if data.results.len() > 0 {
  set text(size: 7pt)
  set par(leading: 0.45em)
  let rule = 0.4pt + luma(140)
  table(columns: (auto, auto, auto, 1fr, auto, auto, auto, auto), inset: (x: 3pt, y: 1.9pt), stroke: none,
    align: (x, y) => if x in (5, 6) { right } else { left },
    table.header(..("member", "mode", "clause", "check", "case", "demand / capacity", "util.", "status").map(strong), table.hline(stroke: 0.6pt + ink)),
    ..data.results.map(one => {
      let lines = one.rows.len() + int(one.unsettled != "")
      (table.cell(rowspan: lines, breakable: lines > 20, strong(cell(one.name))), one.rows.flatten().map(cell))
      if one.unsettled != "" { (table.cell(colspan: 7, text(fill: colours.review, one.unsettled)),) }
      (table.hline(stroke: rule),)
    }).flatten())
}

= Derivations
#if data.derivations.len() > 0 { lead(data.leads.derivations) } else [No check gave a utilisation.]
#for one in data.derivations {
  block(breakable: false, sticky: true, above: 1.6em, grid(columns: (1fr, auto), column-gutter: 4mm, {
    heading(level: 2, one.title)
    one.clause
    if one.route != "" { linebreak(); quiet(text(size: 8pt)[Route: #one.route]) }
    if one.inputs.len() > 1 { block(above: 0.8em, listing(one.inputs, columns: (auto,) * (one.inputs.first().len() - 1) + (1fr,))) }
  }, if one.sketch != none {
    block(width: 28mm, align(center, { image(bytes(one.sketch.svg), width: 17mm); v(-0.6em); set par(leading: 0.4em); text(size: 7pt, one.sketch.caption) }))
  }))
  set text(size: 8.5pt)
  let about(step) = {
    set par(leading: 0.4em)
    set text(size: 7pt)
    quiet(step.about)
    if step.why != "" { if step.about != "" { linebreak() }; text(fill: colours.review, step.why) }
  }
  let steps(some) = grid(columns: (130mm, 1fr), column-gutter: 2mm, row-gutter: 6pt, align: horizon,
    ..some.map(step => (step-of(step), about(step))).flatten().map(body => grid.cell(breakable: false, body)))
  // The last step stays with the outcome.
  if one.steps.len() > 1 { block(below: 6pt, steps(one.steps.slice(0, -1))) }
  if one.steps.len() > 0 { block(sticky: true, breakable: false, above: 6pt, steps(one.steps.slice(-1))) }
  set par(leading: 0.55em)
  block(width: 100%, inset: 5pt, above: 0.9em, below: 0.9em, breakable: false, sticky: one.values.len() in range(1, 12), fill: colours.at(one.status).lighten(92%), {
    strong(cell(one.status)); h(1em)
    if one.requirement.len() > 0 [Requires #formula(one.requirement): ]
    one.outcome
    if one.note != "" { linebreak(); quiet(text(size: 7.5pt, one.note)) }
  })
  if one.values.len() > 0 { block(breakable: one.values.len() >= 12, listing(one.values, size: 7pt, gap: 1.9pt,
    columns: (if one.values.any(row => row.first().len() > 40) { 1fr } else { auto },) + (auto,) * (one.values.first().len() - 1))) }
}

#if data.reviews.len() > 0 { pagebreak(weak: true) }
= Reviews
#lead[#data.review_summary. No calculation settles them, and the verdict does not cover them.]
#for (concerns, rows) in data.reviews {
  heading(level: 2, outlined: false, bookmarked: false, numbering: none, text(size: 9pt, "For " + concerns))
  set text(size: 7.5pt)
  set par(leading: 0.45em)
  for (subject, clause, title, note, state, accepted) in rows {
    if subject != "" { block(sticky: true, above: 7pt, below: 3pt, quiet(emph(subject))) }
    block(breakable: false, above: 0pt, below: 0pt, inset: (y: 2.6pt), stroke: (top: hairline),
      grid(columns: (28mm, 1fr, 9mm), column-gutter: 2mm, clause,
        [#strong(title + ".") #note#if accepted != "" { linebreak(); text(fill: colours.at(state), accepted) }], cell(state)))
  }
}

= Fingerprint of the run
#lead[Made with Scantle #data.version. #data.leads.fingerprint]
#block(breakable: data.fingerprint.len() > 30, listing(data.fingerprint, columns: (1fr, auto)))

#counter(heading).update(0)
#set heading(numbering: "A.1")
#if data.loads.len() > 0 [
  #pagebreak(weak: true)
  = Appendix: the loads
  #tables(data.loads)
]
#if data.quotes.len() > 0 [
  #pagebreak(weak: true)
  = Appendix: the clauses, quoted
  #lead[The clauses that the results and derivations name, from the copies of the documents that were attached. They are their publishers' copyright.]
  #for quote in data.quotes {
    heading(level: 2, numbering: none, outlined: false, bookmarked: true, text(size: 10pt, quote.title))
    block(sticky: true, quiet(text(size: 8pt, quote.source)))
    // Two columns of the document stand side by side.
    for (file, width) in quote.pieces { context {
      let picture = image(file, width: calc.min(0.9pt * width, 176mm))
      let size = measure(picture)
      if size.height > 230mm { box(image(file, height: 230mm)) } else { box(baseline: size.height, picture) }
      h(6mm, weak: true) + sym.zws
    } }
    set text(size: 8.5pt)
    quote.blocks.map(quoted).join()
  }
]
