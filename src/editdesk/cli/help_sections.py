"""The sections of the help, in order, and the top-level group that holds their commands."""

from collections.abc import Iterator

import click

from editdesk.cli.command_classes import Group


def sections() -> Iterator[Group]:
    """Imported here, since the screens and --version need none of them, and the commands that read only the first."""
    from editdesk.cli.commands import reading

    yield reading.section

    from editdesk.cli.commands import (
        audit_and_duplicates,
        batches,
        dois,
        editing,
        fields,
        files,
        import_and_export,
        live_records,
        mail,
        people,
        registry,
        review_and_commit,
        saved,
        setup_and_backup,
        ssh,
        vocabularies,
    )

    yield from [
        editing.section,
        review_and_commit.section,
        saved.section,
        live_records.section,
        dois.section,
        files.section,
        import_and_export.section,
        batches.section,
        fields.section,
        audit_and_duplicates.section,
        registry.section,
        vocabularies.section,
        people.section,
        mail.section,
        setup_and_backup.section,
        ssh.section,
    ]


class Root(Group):
    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        for section in sections():
            self.commands.update(section.commands)  # from which click suggests a name, if this one is mistyped
            if cmd_name in self.commands:
                return self.commands[cmd_name]
        return None

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for section in sections() for name in section.commands]

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        widest = max(map(len, self.list_commands(ctx)))
        for section in sections():
            with formatter.section(section.name or ""):
                formatter.write_dl(
                    [(name.ljust(widest), one.get_short_help_str(200)) for name, one in section.commands.items()]
                )
