"""How long the report takes for the Laplacian, whose hubs make it the slowest matrix."""

from tests.benchmarks import bench_compare


def main():
    bench_compare.main(["laplacian"])
