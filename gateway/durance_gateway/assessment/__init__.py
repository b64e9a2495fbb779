"""The way from a product document to a verdict and advice.

`evaluate` runs the steps, one module each: `load`, `aim`, `check`, `resolve`, `allocate`, `roll_up` and `judge`.
`pipeline` adds `margin` and `advise`, and `answer` puts the results together. A step returns something new and leaves
its input as it was, so documents may share whatever is the same in them. `plan`, `sensitivity` and `sweep` evaluate
`variants` of a document. `forwarding` takes a request for one service through the steps that it needs.
"""
