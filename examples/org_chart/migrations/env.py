from alembic import context
from models import Base, engine

import dpfstore

with engine.begin() as connection:
    # Without include_object, autogenerate would propose to drop dpfstore's tables.
    context.configure(connection, target_metadata=Base.metadata, include_object=dpfstore.include_object)
    context.run_migrations()
