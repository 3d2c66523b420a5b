"""What expat and libyaml read in a text, or None if they reject it. Neither fetches anything."""

from xml.parsers import expat


def xml_events(text: str) -> str | None:
    """Blind to comments, and to the amount of white space in text."""
    events: list[object] = []
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text, parser.buffer_size = True, len(text.encode()) + 1
    parser.StartElementHandler = lambda name, attributes: events.append((name, attributes))
    parser.EndElementHandler = lambda name: events.append(name)
    parser.CharacterDataHandler = lambda data: events.extend([data.split()] if data.strip() else [])
    try:
        parser.Parse(text.encode(), True)
    except expat.ExpatError:
        return None
    return repr(events)


def yaml_events(text: str) -> str | None:
    """Blind to comments, and to the style of scalars and collections."""
    import yaml

    fields = ("anchor", "tag", "value")
    try:
        events = yaml.parse(text, yaml.CBaseLoader)
        return repr([(type(event).__name__, *(getattr(event, field, None) for field in fields)) for event in events])
    except (yaml.YAMLError, UnicodeError):
        return None
