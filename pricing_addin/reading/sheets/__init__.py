"""Each input sheet, turned into typed inputs."""
