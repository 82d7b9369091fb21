"""The screens. They hold no rules and no SQL, and call the desk off the event loop.

To add one:

- Subclass `DeskScreen`, or `RecordScreen` for the actions on records; both are in `screens.base`. List it in
  `screen_index` and `screens.by_name`, and give it a sheet in `styles/`.
- Declare what it does with `framework.commands.command`. Keys, footer, menu, help and the key reference follow.
- In a command, `await self.app.call(function, ...)` calls the desk, `long_call` does so with progress, and `dialogs`
  ask questions. Let a DeskError rise: it becomes a message. Keys typed meanwhile wait their turn.
- From a message handler, use `app.start(job)`; for a read that keys need not wait for, `app.background(slot, job)`.
- Make all text with `styled` or `line` of `text.styled`, so that nothing a person wrote is ever read as markup.
"""
