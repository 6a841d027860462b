# placement/reactive
