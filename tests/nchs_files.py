"""Synthetic lines of NCHS's public-use death records."""


def record(
    year=2019,
    residence=1,
    school="  31",
    sex="M",
    age="1050",
    marital="M",
    code="I219",
    race="01",
    origin=100,
    mentions=(),
):
    line = [" "] * 490
    fields = {
        20: residence,
        61: school,
        65: "06",
        69: sex,
        70: age,
        84: marital,
        102: year,
        146: code,
        445: race,
        484: origin,
        489: race,
    }
    fields |= {341: f"{len(mentions):02}", 344: "".join(f"{each:5}" for each in mentions)}
    for column, value in fields.items():
        line[column - 1 : column - 1 + len(str(value))] = str(value)
    return "".join(line) + "\n"
