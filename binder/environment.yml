name: hornlib
channels:
  - conda-forge
dependencies:
  - python=3.11  # repo2docker reads only this form, and otherwise starts from 3.10
  - numpy>=1.26
  - scipy>=1.12
  - matplotlib>=3.9
  - pillow>=10.0
  - openpyxl>=3.1
  - threadpoolctl>=3.2
  - tqdm>=4.66
  - jupyterlab>=4.1
  - ipywidgets>=8.1.2
  - anywidget>=0.9.13
  - plotly>=6.0.1
  - scikit-rf>=1.1
  - trimesh>=4.1
  - ezdxf>=1.3
  - pip
