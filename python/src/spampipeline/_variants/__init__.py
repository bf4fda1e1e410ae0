"""Reads the SDKs' circuits as outlines, and builds and runs the variants that the engine plans from those."""
