"""The screens. They hold no rules and no SQL, and call the desk off the event loop.

To add one:

- Subclass `screens.base.DeskScreen`, or `screens.records.RecordScreen` to get the actions on records. List it in
  `registry`, and give it a sheet in `styles/`.
- Declare what it does with `commands.command`. Keys, footer, menu, help and the key reference follow.
- In a command, `await self.app.call(function, ...)` calls the desk, `long_call` does so with progress, and `dialogs`
  ask questions. Let a DeskError rise: it becomes a message. Keys typed meanwhile wait their turn.
- From a message handler, use `app.start(work)`; for a read that keys need not wait for, `app.background(slot, work)`.
- Make all text with `text.styled` or `text.line`, so that nothing a person wrote is ever read as markup.
"""
