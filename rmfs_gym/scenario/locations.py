"""The checks on the number of locations, which hold for any floor."""

MOST_LOCATIONS = 200_000


def check_locations(locations: int) -> None:
    if locations > MOST_LOCATIONS:
        raise ValueError(f"{locations:,} locations pass the limit of {MOST_LOCATIONS:,}.")


def check_pods_fit(pods: int, locations: int) -> None:
    if pods > locations:
        raise ValueError(
            f"There are more pods ({pods}) than locations ({locations}). "
            "Lower stock.pods or enlarge the floor."
        )
