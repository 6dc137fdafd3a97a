"""The live page of ``fleetopt explore``: browser events in, calls to the public API out."""
