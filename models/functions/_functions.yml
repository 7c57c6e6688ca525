version: 2

models:
  - name: ask
    description: "The function ask(), which gives any measure of any groups. In a model, call it through the macro lifegap.ask()."
    config: {access: public}
  - name: known_structure
    description: "The datasets' levels and periods, in the form in which the stored functions can read them."
