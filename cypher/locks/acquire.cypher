// Take the lock if it is free, and return whoever holds it.
MERGE (lock:StudyLock {name: $name})
ON CREATE SET lock += $holder, lock.renewed = timestamp()
RETURN lock.token AS token, lock.host AS host, lock.machine AS machine, lock.pid AS pid,
       (timestamp() - lock.renewed) / 1000.0 AS silent_s
